name: Each product's limit, reached exactly and then passed, long and short
rules: [101A01.F, 152A01.F, 201A01.F, 101A31.F, 152A31.F, 201A31.F, 57A01.E, 60A01.F]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
risk_factors: {cattle: 1, hogs: 1, lumber: 1, whey: 1, cheese: 1}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - by: fund
    place_order: {id: o1, series: cattle, side: buy, quantity: 6301, price: 1}
    expect:
      rejected: {reason: position_limit, rule: 101A01.F}
  - by: fund
    place_order: {id: o2, series: hogs, side: buy, quantity: 4101, price: 1}
    expect:
      rejected: {reason: position_limit, rule: 152A01.F}
  - by: fund
    place_order: {id: o3, series: lumber, side: buy, quantity: 1001, price: 1}
    expect:
      rejected: {reason: position_limit, rule: 201A01.F}
  - by: fund
    place_order: {id: o4, series: whey, side: buy, quantity: 1001, price: 1}
    expect:
      rejected: {reason: position_limit, rule: 57A01.E}
  - by: fund
    place_order: {id: o5, series: cattle, side: buy, quantity: 6300, price: 1}
  - by: fund
    place_order: {id: o6, series: hogs, side: buy, quantity: 4100, price: 1}
  - by: fund
    place_order: {id: o7, series: lumber, side: buy, quantity: 1000, price: 1}
  - by: fund
    place_order: {id: o8, series: whey, side: buy, quantity: 1000, price: 1}
  # Working bids do not offset an offer.
  - by: fund
    place_order: {id: o9, series: cattle, side: sell, quantity: 6301, price: 2}
    expect:
      rejected: {reason: position_limit}
  - by: fund
    place_order: {id: o10, series: hogs, side: sell, quantity: 4101, price: 2}
    expect:
      rejected: {reason: position_limit}
  - by: fund
    place_order: {id: o11, series: lumber, side: sell, quantity: 1001, price: 2}
    expect:
      rejected: {reason: position_limit}
  - by: fund
    place_order: {id: o12, series: whey, side: sell, quantity: 1001, price: 2}
    expect:
      rejected: {reason: position_limit}
  - by: fund
    place_order: {id: o13, series: cattle, side: sell, quantity: 6300, price: 2}
  - by: fund
    place_order: {id: o14, series: hogs, side: sell, quantity: 4100, price: 2}
  - by: fund
    place_order: {id: o15, series: lumber, side: sell, quantity: 1000, price: 2}
  - by: fund
    place_order: {id: o16, series: whey, side: sell, quantity: 1000, price: 2}
  # Cheese has no limit until the venue sets one.
  - by: fund
    place_order: {id: o17, series: cheese, side: buy, quantity: 100000, price: 1}
  - configure: {venue: {products: {CSC: {limits: {contracts: 500}}}}}
  - by: dairy
    place_order: {id: o18, series: cheese, side: buy, quantity: 501, price: 1}
    expect:
      rejected: {reason: position_limit, rule: 60A01.F}
