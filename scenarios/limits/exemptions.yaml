name: An exemption raises one owner's limit in one product
rules: [101A01.H, 152A01.H, 201A01.H, 101A31.H, 152A31.H, 201A31.H, 57A01.G, 60A01.F]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, DYG27: 60}
risk_factors: {cattle: 1, hogs: 1, lumber: 1, whey: 1}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: fund
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: fund
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: fund
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - by: clearing
    grant_exemption: {owner: ranch, product: LE, limit: 7000}
  - by: fund
    place_order: {id: o1, series: cattle, side: buy, quantity: 7000, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o2, series: hogs, side: buy, quantity: 7000, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o3, series: cattle, side: buy, quantity: 7001, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: clearing
    grant_exemption: {owner: ranch, product: HE, limit: 7000}
  - by: clearing
    grant_exemption: {owner: ranch, product: LBS, limit: 7000}
  - by: clearing
    grant_exemption: {owner: ranch, product: DY, limit: 7000}
  - by: ranch
    place_order: {id: o4, series: cattle, side: buy, quantity: 7000, price: 1}
  - by: ranch
    place_order: {id: o5, series: hogs, side: buy, quantity: 7000, price: 1}
  - by: ranch
    place_order: {id: o6, series: lumber, side: buy, quantity: 7000, price: 1}
  - by: ranch
    place_order: {id: o7, series: whey, side: buy, quantity: 7000, price: 1}
  # It never lowers one.
  - by: clearing
    grant_exemption: {owner: fund, product: LE, limit: 100}
  - by: fund
    place_order: {id: o8, series: cattle, side: buy, quantity: 6300, price: 1}
  # Withdrawing it can cause a breach.
  - by: clearing
    set_futures_position: {account: ranch, future: DYG27, quantity: 2000}
    expect:
      limit_breached: []
  - by: clearing
    grant_exemption: {owner: ranch, product: DY, limit: 0}
    expect:
      limit_breached: {owner: ranch, future: DYG27, limit: 1000}
