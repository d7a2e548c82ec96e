name: With no final price, an expired future is closed at its last settlement
rules: [101A02.B]
date: 2027-02-25
settlements: {LEG27: 230}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 5}
  - by: clearing
    set_futures_position: {account: packer, future: LEG27, quantity: -5}
  - at: 2027-02-26 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 233}
    expect:
      future_closed: []
  - at: 20:00
    expect:
      future_closed:
        - {account: packer, quantity: -5, price: 233}
        - {account: ranch, quantity: 5, price: 233}
