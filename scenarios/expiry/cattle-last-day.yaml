name: Standard cattle options stop at 13:00 on the first Friday; flexible ones at the close
rules: [101A01.I, 101A31.I, 101A37]
date: 2027-02-04
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A, flex: LEG27-20270205-230-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: flex, quantity: 10}
  - at: 2027-02-05 09:00
    by: ranch
    submit_rfq: {id: r2, series: flex, quantity: 10, side: buy, price: 1}
  - at: 12:59:59.999
    by: fund
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
  - at: 13:00
    by: fund
    place_order: {id: o2, series: standard, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
      order_cancelled: {series: standard, reason: session_closed}
  - at: 13:04:59.999
    by: mm1
    place_order: {id: o3, series: flex, side: sell, quantity: 10, price: 1}
    expect:
      trade: {quantity: 10}
  - at: 2027-02-08 09:00
    by: ranch
    submit_rfq: {id: r3, series: flex, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry}
    strikes: {LEG27-20270205: {count: 0}}
