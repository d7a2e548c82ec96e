name: A closure extends lumber's options; cattle's expire as scheduled
rules: [201A01.I, 201A31.I, 201A03, 101A03]
date: 2027-02-25
settlements: {LBSH27: 560, LEJ27: 230}
symbols:
  cattle: LEJ27-20270226-230.25-C-E
  lumber_std: LBSH27-20270226-560-C-A
  flex: LBSH27-20270226-561-C-E
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: flex, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: cattle, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: flex, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    close_day: {product: LBS, date: 2027-02-26}
  - by: official
    close_day: {product: LE, date: 2027-02-26}
  - at: 2027-02-26 09:30
    by: fund
    place_order: {id: o1, series: lumber_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - by: clearing
    set_settlement: {future: LEJ27, price: 231}
  - at: 20:00
    expect:
      exercised: {series: cattle, quantity: 10}
      expired: []
      settlement_missing: []
  # Monday is now the last day, under the same symbols.
  - at: 2027-03-01 09:30
    by: fund
    place_order: {id: o2, series: lumber_std, side: buy, quantity: 1, price: 1}
  - by: ranch
    submit_rfq: {id: r3, series: flex, quantity: 10}
  - by: ranch
    exercise: {id: n1, series: flex, quantity: 4}
  - at: 16:00
    by: clearing
    set_settlement: {future: LBSH27, price: 560.5}
  - at: 20:00
    positions: {ranch: {flex: 0, lumber_std: 0, LBSH27: 14}}
