name: Cattle and lumber finish on expiry day, and a tick in the money is enough
rules: [101A02.A, 201A02.A, 101A32.A, 201A32.A]
date: 2027-02-04
settlements: {LEG27: 230, LBSH27: 560}
symbols:
  lumber: LBSH27-20270226-561-P-E
  cattle_std: LEG27-20270205-230-C-A
  lumber_std: LBSH27-20270226-560-C-A
  at_the_money: LEG27-20270205-230.25-P-A
  in_put: LEG27-20270205-230.5-P-E
  out_put: LEG27-20270205-230-P-A
steps:
  - at: 09:30
    by: fund
    submit_rfq: {id: r1, series: at_the_money, quantity: 10}
  - by: fund
    submit_rfq: {id: r2, series: in_put, quantity: 10}
  - by: fund
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: at_the_money, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t3, series: in_put, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t4, series: out_put, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t5, series: lumber_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t6, series: lumber, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  # A contrary instruction may come early.
  - by: ranch
    abandon: {id: n1, series: in_put, quantity: 3}
  - at: 2027-02-05 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 230.25}
  - at: 19:00
    by: ranch
    abandon: {id: n2, series: cattle_std, quantity: 1}
  - at: 19:00:00.001
    by: ranch
    abandon: {id: n3, series: cattle_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  # Nine calls and seven puts.
  - at: 20:00
    positions:
      ranch: {LEG27: 2, cattle_std: 0, at_the_money: 0, in_put: 0, out_put: 0}
      mm1: {LEG27: -2, cattle_std: 0, at_the_money: 0, in_put: 0, out_put: 0}
  - at: 2027-02-26 16:00
    by: clearing
    set_settlement: {future: LBSH27, price: 560.1}
  - at: 19:00
    by: ranch
    abandon: {id: n4, series: lumber, quantity: 11}
    expect:
      rejected: {reason: insufficient_position}
  - by: ranch
    abandon: {id: n5, series: lumber, quantity: 6}
  - at: 19:00:00.001
    by: ranch
    abandon: {id: n6, series: lumber_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  - at: 20:00
    positions: {ranch: {LBSH27: 6, lumber_std: 0, lumber: 0}}
