name: American options take notices on any business day, European ones only at expiry
rules: [101A32.A, 152A32.A, 201A32.A, 101A32.B, 152A32.B, 201A32.B]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  cattle_put: LEG27-20270120-228.75-P-E
  hogs_put: HEG27-20270120-84.25-P-E
  lumber_put: LBSH27-20270120-559-P-E
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - by: ranch
    submit_rfq: {id: r4, series: cattle_put, quantity: 10}
  - by: ranch
    submit_rfq: {id: r5, series: hogs_put, quantity: 10}
  - by: ranch
    submit_rfq: {id: r6, series: lumber_put, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t4, series: cattle_put, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t5, series: hogs_put, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t6, series: lumber_put, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  # No RFQ has opened the series today, and none is needed.
  - at: 2027-01-19 18:00
    by: ranch
    exercise: {id: n1, series: cattle, quantity: 1}
  - by: ranch
    exercise: {id: n2, series: hogs, quantity: 1}
  - by: ranch
    exercise: {id: n3, series: lumber, quantity: 1}
  - by: ranch
    exercise: {id: n4, series: cattle_put, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed, rule: 101A32.A}
  - by: ranch
    exercise: {id: n5, series: hogs_put, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed, rule: 152A32.A}
  - by: ranch
    exercise: {id: n6, series: lumber_put, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed, rule: 201A32.A}
  - at: 2027-01-20 16:00
    by: clearing
    set_settlement: {future: LEG27, price: 230}
    positions: {ranch: {LEG27: 1}}
  - by: clearing
    set_settlement: {future: HEG27, price: 85}
    positions: {ranch: {HEG27: 1}}
  - by: clearing
    set_settlement: {future: LBSH27, price: 560}
    positions: {ranch: {LBSH27: 1}}
  # A notice is obeyed even out of the money.
  - at: 19:00
    by: ranch
    exercise: {id: n7, series: cattle_put, quantity: 4}
  - by: ranch
    exercise: {id: n8, series: hogs_put, quantity: 4}
  - by: ranch
    exercise: {id: n9, series: lumber_put, quantity: 4}
  - at: 19:00:00.001
    by: ranch
    exercise: {id: n10, series: cattle_put, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  - at: 20:00
    positions: {ranch: {LEG27: -3, HEG27: -3, LBSH27: -3}, mm1: {LEG27: 3, HEG27: 3, LBSH27: 3}}
  - at: 2027-01-21 10:00
    by: ranch
    exercise: {id: n11, series: hogs, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed}
