name: A correction on the last evening replaces automatic exercise
rules: [60A02.A]
date: 2027-03-02
settlements: {CSCG27: 170}
symbols: {cheese: CSCG27-20270302-170-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: cheese, buyer: dairy, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: cheese, buyer: fund, seller: mm1, quantity: 10, price: 2}
  - at: 2027-03-03 14:00
    by: clearing
    set_settlement: {future: CSCG27, price: 180, final: true}
  - by: fund
    abandon: {id: n1, series: cheese, quantity: 10}
  - at: 19:30
    by: clearing
    correct_exercise: {account: dairy, series: cheese, quantity: 4, reason: clerical_error}
  - by: clearing
    correct_exercise: {account: fund, series: cheese, quantity: 9, reason: clerical_error}
  - at: 20:00
    expect:
      exercised: [{account: dairy, quantity: 4}, {account: fund, quantity: 9}]
      assigned: {account: mm1, quantity: 13}
