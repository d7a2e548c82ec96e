name: Lumber options end on the last business day before their month
rules: [201A01.D, 201A01.I, 201A31.I]
date: 2027-01-28
settlements: {LBSH27: 560}
symbols:
  lumber_std: LBSH27-20270226-560-C-A
  serial: LBSH27-20270129-560-C-A
  flex: LBSH27-20270226-561-C-A
steps:
  # The February serial delivers March, and expires at the end of January.
  - at: 09:30
    by: official
    list_series: {series: serial}
  - by: official
    list_series: {series: LBSH27-20270129-665-C-A}
    expect:
      rejected: {reason: invalid_strike, rule: 201A01.E}
  - by: ranch
    submit_rfq: {id: r1, series: flex, quantity: 10}
  - at: 2027-01-29 13:04:59.999
    by: fund
    place_order: {id: o1, series: serial, side: buy, quantity: 1, price: 1}
  - at: 13:05
    expect:
      order_cancelled: {series: serial}
  - at: 2027-02-26 09:30
    by: ranch
    submit_rfq: {id: r2, series: flex, quantity: 10, side: buy, price: 1}
  - by: fund
    place_order: {id: o2, series: lumber_std, side: buy, quantity: 1, price: 1}
  - at: 13:05
    expect:
      order_cancelled: {series: lumber_std}
  - at: 15:05
    expect:
      order_cancelled: {series: flex}
