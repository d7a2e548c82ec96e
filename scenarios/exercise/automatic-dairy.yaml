name: Cheese is judged by the final settlement, and whey by expiry day's
rules: [60A02.A, 57A02.A, 57A02.B]
date: 2027-03-01
settlements: {CSCG27: 170, DYG27: 60}
symbols: {cheese: CSCG27-20270302-170-C-A, whey: DYG27-20270302-60-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: cheese, buyer: dairy, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: whey, buyer: dairy, seller: mm1, quantity: 10, price: 2}
  - at: 19:00
    by: dairy
    exercise: {id: n1, series: cheese, quantity: 1}
  # Only whey takes notices on expiry day.
  - at: 2027-03-02 10:00
    by: dairy
    exercise: {id: n2, series: cheese, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed, rule: 60A02.A}
  - by: dairy
    exercise: {id: n3, series: whey, quantity: 1}
  - at: 14:00
    by: clearing
    set_settlement: {future: CSCG27, price: 169}
  - by: clearing
    set_settlement: {future: DYG27, price: 61}
  - at: 20:00
    expect:
      exercised: {series: whey, quantity: 1}
      expired: []
  - at: 2027-03-03 14:00
    by: clearing
    set_settlement: {future: CSCG27, price: 170.1, final: true}
  - by: clearing
    set_settlement: {future: DYG27, price: 59, final: true}
  - at: 19:00
    by: dairy
    abandon: {id: n4, series: cheese, quantity: 2}
  - by: dairy
    abandon: {id: n5, series: whey, quantity: 2}
  - at: 19:00:00.001
    by: dairy
    abandon: {id: n6, series: cheese, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  - by: dairy
    abandon: {id: n7, series: whey, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  - at: 20:00
    expect:
      exercised:
        - {series: cheese, quantity: 7, marked_on: 2027-03-03}
        - {series: whey, quantity: 7, marked_on: 2027-03-04}
    positions: {dairy: {cheese: 0, whey: 0}, mm1: {cheese: 0, whey: 0}}
