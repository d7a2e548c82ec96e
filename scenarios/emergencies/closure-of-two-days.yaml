name: Lumber's extension runs to the next day that opens, and takes notices with it
rules: [201A31.I, 201A32.A, 201A33]
date: 2027-01-12
settlements: {LBSH27: 560}
symbols: {flex: LBSH27-20270114-561-C-E}
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: flex, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: flex, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - at: 2027-01-14 08:00
    by: ranch
    submit_rfq: {id: r2, series: flex, quantity: 10}
  - by: official
    close_day: {product: LBS, date: 2027-01-14}
    expect:
      rfq_cancelled: {reason: market_closed}
  - by: ranch
    exercise: {id: n1, series: flex, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed}
  - at: 2027-01-15 08:00
    by: official
    close_day: {product: LBS, date: 2027-01-15}
  - at: 2027-01-19 16:00
    by: clearing
    set_settlement: {future: LBSH27, price: 562}
    expect:
      settlement_missing: []
  - by: ranch
    abandon: {id: n2, series: flex, quantity: 3}
  - at: 20:00
    expect:
      exercised: {quantity: 7, marked_on: 2027-01-19}
