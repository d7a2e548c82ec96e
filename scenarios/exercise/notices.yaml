name: A notice by 19:00 gives both sides futures at the strike, in each product
rules: [101A02.A, 152A02.A, 201A02.A, 101A02.B, 152A02.B, 201A02.B, 60A02.A, 60A02.B, 57A02.A,
  57A02.B]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: cattle_std, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs_std, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber_std, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t4, series: cheese, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t5, series: whey, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - at: 16:00
    by: clearing
    set_settlement: {future: LEG27, price: 231}
  - by: clearing
    set_settlement: {future: HEG27, price: 87}
  - by: clearing
    set_settlement: {future: LBSH27, price: 561}
  - by: clearing
    set_settlement: {future: CSCG27, price: 171}
  - by: clearing
    set_settlement: {future: DYG27, price: 61}
  - by: mm1
    exercise: {id: n1, series: cattle_std, quantity: 1}
    expect:
      rejected: {reason: insufficient_position}
  - at: 19:00
    by: ranch
    exercise: {id: n2, series: cattle_std, quantity: 2}
  - by: ranch
    exercise: {id: n3, series: hogs_std, quantity: 2}
  - by: ranch
    exercise: {id: n4, series: lumber_std, quantity: 2}
  - by: ranch
    exercise: {id: n5, series: cheese, quantity: 2}
  - by: ranch
    exercise: {id: n6, series: whey, quantity: 2}
  # Earlier notices count against the position.
  - by: ranch
    exercise: {id: n7, series: cattle_std, quantity: 4}
    expect:
      rejected: {reason: insufficient_position}
  - at: 19:00:00.001
    by: ranch
    exercise: {id: n8, series: cattle_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 101A02.A}
  - by: ranch
    exercise: {id: n9, series: hogs_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 152A02.A}
  - by: ranch
    exercise: {id: n10, series: lumber_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 201A02.A}
  - by: ranch
    exercise: {id: n11, series: cheese, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 60A02.A}
  - by: ranch
    exercise: {id: n12, series: whey, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 57A02.A}
  - at: 19:59:59.999
    expect:
      exercised: []
  - at: 20:00
    expect:
      exercised:
        - {future: CSCG27, quantity: 2, price: 170, marked_on: 2027-01-12}
        - {future: DYG27, quantity: 2, price: 60, marked_on: 2027-01-13}
        - {future: HEG27, quantity: 2, price: 86, marked_on: 2027-01-12}
        - {future: LBSH27, quantity: 2, price: 560, marked_on: 2027-01-12}
        - {future: LEG27, quantity: 2, price: 230, marked_on: 2027-01-12}
      marked_to_market:
        - {account: ranch, future: CSCG27, amount: 400}
        - {account: mm1, future: CSCG27, amount: -400}
        - {account: ranch, future: HEG27, amount: 800}
        - {account: mm1, future: HEG27, amount: -800}
        - {account: ranch, future: LBSH27, amount: 220}
        - {account: mm1, future: LBSH27, amount: -220}
        - {account: ranch, future: LEG27, amount: 800}
        - {account: mm1, future: LEG27, amount: -800}
    positions:
      ranch: {LEG27: 2, HEG27: 2, LBSH27: 2, CSCG27: 2, DYG27: 2, whey: 3}
      mm1: {LEG27: -2, HEG27: -2, LBSH27: -2, CSCG27: -2, DYG27: -2, whey: -3}
  # Whey is marked a trading day later, at that day's price.
  - at: 2027-01-13 16:00
    by: clearing
    set_settlement: {future: DYG27, price: 62}
    expect:
      marked_to_market: [{account: ranch, amount: 1760}, {account: mm1, amount: -1760}]
  - at: 2027-01-16 10:00
    by: ranch
    exercise: {id: n13, series: cattle_std, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed}
