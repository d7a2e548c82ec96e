name: Thanksgiving and Christmas Eve close each product at its own time
rules: [101A01.A, 152A01.A, 201A01.A, 101A34, 152A34, 201A34, 60A01.D, 57A01.A]
date: 2026-11-26
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 10:00
    by: fund
    place_order: {id: o1, series: cattle_std, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 2026-11-27 10:00
    by: fund
    place_order: {id: o2, series: cattle_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o3, series: hogs_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o4, series: lumber_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o5, series: cheese, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - by: fund
    place_order: {id: o6, series: whey, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 11:34:59.999
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - at: 11:35
    by: fund
    submit_rfq: {id: r4, series: cattle, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed}
  - by: fund
    submit_rfq: {id: r5, series: hogs, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed}
  - by: fund
    submit_rfq: {id: r6, series: lumber, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed}
  - at: 12:04:59.999
    expect:
      order_cancelled: []
  - at: 12:05
    expect:
      order_cancelled: [{series: cattle_std}, {series: hogs_std}, {series: lumber_std}]
  - at: 2026-12-24 10:00
    by: fund
    place_order: {id: o7, series: cattle_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o8, series: hogs_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o9, series: lumber_std, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o10, series: cheese, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o11, series: whey, side: buy, quantity: 1, price: 1}
  - at: 11:59:59.999
    expect:
      order_cancelled: []
  - at: 12:00
    expect:
      order_cancelled: [{series: cheese}, {series: whey}]
  - at: 12:05
    expect:
      order_cancelled: {series: lumber_std}
  - at: 12:14:59.999
    expect:
      order_cancelled: []
  - at: 12:15
    expect:
      order_cancelled: [{series: cattle_std}, {series: hogs_std}]
