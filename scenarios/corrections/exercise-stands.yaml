name: An expiry stands, and clearing is told when a correction would have changed it
rules: [101A02.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A, deep: LEG27-20270205-220-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: deep, buyer: fund, seller: mm2, quantity: 1, price: 10}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 233}
  - at: 2027-02-08 09:00
    by: clearing
    set_settlement: {future: LEG27, price: 229, date: 2027-02-05}
    expect:
      exercise_flagged: {series: call, settlement: 229, previous_settlement: 233, in_the_money: false}
    positions: {ranch: {LEG27: 10}}
  - by: clearing
    set_settlement: {future: LEG27, price: 228, date: 2027-02-05}
    expect:
      exercise_flagged: []
      marked_to_market:
        - {account: fund, amount: -400, correction: true}
        - {account: mm2, amount: 400}
        - {account: ranch, amount: -4000}
        - {account: mm1, amount: 4000}
