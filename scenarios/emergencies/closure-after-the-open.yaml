name: Lumber is extended only when its market does not open at all
rules: [201A01.I, 201A31.I]
date: 2027-02-26
settlements: {LBSH27: 560}
symbols: {lumber_std: LBSH27-20270226-560-C-A}
steps:
  - at: 09:30
    by: mm1
    place_order: {id: o1, series: lumber_std, side: sell, quantity: 3, price: 2}
  - by: ranch
    place_order: {id: o2, series: lumber_std, side: buy, quantity: 2, price: 2}
  - at: 10:00
    by: official
    close_day: {product: LBS, date: 2027-02-26}
    expect:
      order_cancelled: {account: mm1, quantity: 1}
  - by: fund
    place_order: {id: o3, series: lumber_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 16:00
    by: clearing
    set_settlement: {future: LBSH27, price: 570}
  - at: 20:00
    expect:
      exercised: {account: ranch, quantity: 2}
