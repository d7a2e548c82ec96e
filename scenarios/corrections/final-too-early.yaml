name: A price that was called final too early gives way to a later day's
rules: [101A02.B]
date: 2027-02-24
settlements: {LEG27: 230}
steps:
  - at: 14:00
    by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 5}
  - by: clearing
    set_settlement: {future: LEG27, price: 231, final: true}
  - at: 2027-02-26 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 233}
  - at: 20:00
    expect:
      future_closed: {price: 233}
