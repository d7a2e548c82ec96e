name: Clearing may correct an exercise between the deadline and the run, but not in whey
rules: [101A02.A, 152A02.A, 201A02.A, 101A30, 152A30, 201A30, 60A02.A, 57A02.A]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t4, series: cheese, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t5, series: whey, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: ranch
    exercise: {id: n1, series: cattle, quantity: 5}
  - by: ranch
    exercise: {id: n2, series: hogs_std, quantity: 5}
  - by: ranch
    exercise: {id: n3, series: whey, quantity: 5}
  - at: 18:59
    by: clearing
    correct_exercise: {account: ranch, series: cattle, quantity: 1, reason: clerical_error}
    expect:
      rejected: {reason: exercise_not_allowed}
  - at: 19:30
    by: clearing
    correct_exercise: {account: ranch, series: cattle, quantity: 7, reason: clerical_error}
  - by: clearing
    correct_exercise: {account: ranch, series: hogs_std, quantity: 0, reason: clerical_error}
  - by: clearing
    correct_exercise: {account: ranch, series: lumber_std, quantity: 2, reason: unreconciled_trade}
  - by: clearing
    correct_exercise: {account: ranch, series: cheese, quantity: 3, reason: communication_failure}
  - by: clearing
    correct_exercise: {account: ranch, series: whey, quantity: 0, reason: clerical_error}
    expect:
      rejected: {reason: exercise_not_allowed}
  - by: clearing
    correct_exercise: {account: ranch, series: cattle, quantity: 11, reason: clerical_error}
    expect:
      rejected: {reason: insufficient_position}
  - at: 20:00
    by: clearing
    correct_exercise: {account: ranch, series: cattle, quantity: 1, reason: clerical_error}
    expect:
      rejected: {reason: deadline_passed}
    positions: {ranch: {LEG27: 7, HEG27: 0, LBSH27: 2, CSCG27: 3, DYG27: 5}}
