name: Days imported one at a time after a long stop lead to the right closing price
rules: [101A02.B]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 5}
  - venue_stopped:
  - at: 2027-03-12 09:00
    venue_started:
    expect:
      future_closed: {account: ranch, quantity: 5, price: 230}
  - by: clearing
    set_settlement: {future: LEG27, price: 231, date: 2027-02-25}
    expect:
      future_closed:
        - {quantity: -5, price: 230, correction: true}
        - {quantity: 5, price: 231, correction: true}
  - at: 2027-03-15 09:00
    by: clearing
    set_settlement: {future: LEG27, price: 236, date: 2027-02-26}
    expect:
      future_closed: [{quantity: -5, price: 231}, {quantity: 5, price: 236}]
  - by: clearing
    set_settlement: {future: LEG27, price: 229, date: 2027-02-24}
    expect:
      future_closed: []
    positions: {ranch: {LEG27: 0}}
