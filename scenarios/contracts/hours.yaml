name: Each product opens and closes on its own bell
rules: [101A01.A, 152A01.A, 201A01.A, 60A01.D, 57A01.A]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
  far_cheese: CSCG27-20270302-200-P-A
steps:
  - at: 08:29:59.999
    by: fund
    place_order: {id: o1, series: cattle_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - by: fund
    place_order: {id: o2, series: hogs_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 08:30
    by: fund
    place_order: {id: o3, series: cattle_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o4, series: hogs_std, side: buy, quantity: 1, price: 1}
  - at: 08:59:59.999
    by: fund
    place_order: {id: o5, series: lumber_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 09:00
    by: fund
    place_order: {id: o6, series: lumber_std, side: buy, quantity: 1, price: 1}
  - at: 09:04:59.999
    by: fund
    place_order: {id: o7, series: cheese, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed, rule: 60A01.D}
  - by: fund
    place_order: {id: o8, series: far_cheese, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed, rule: 60A01.D}
  - by: fund
    place_order: {id: o9, series: whey, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed, rule: 57A01.A}
  - at: 09:05
    by: fund
    place_order: {id: o10, series: cheese, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o11, series: far_cheese, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o12, series: whey, side: buy, quantity: 1, price: 1}
  - at: 13:04:59.999
    expect:
      order_cancelled: []
  - at: 13:05
    by: fund
    place_order: {id: o13, series: cattle_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
      order_cancelled:
        - {series: cattle_std, reason: session_closed}
        - {series: hogs_std, reason: session_closed}
  - at: 13:09:59.999
    expect:
      order_cancelled: []
  - at: 13:10
    expect:
      order_cancelled: [{series: cheese}, {series: far_cheese}, {series: whey}]
  - at: 15:04:59.999
    expect:
      order_cancelled: []
  - at: 15:05
    expect:
      order_cancelled: {series: lumber_std}
  # A Saturday.
  - at: 2027-01-16 10:00
    by: fund
    place_order: {id: o14, series: cattle_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
