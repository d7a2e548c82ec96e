name: An exercise can be corrected while its series waits for a settlement
rules: [101A02.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - at: 2027-02-08 09:00
    by: clearing
    correct_exercise: {account: ranch, series: call, quantity: 3, reason: clerical_error}
  - at: 2027-02-09 09:00
    by: clearing
    set_settlement: {future: LEG27, price: 240, date: 2027-02-05}
    expect:
      exercised: {quantity: 3}
