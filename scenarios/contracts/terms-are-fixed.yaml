name: New settings may not alter a series in use
rules: [101A01.J, 152A01.J, 201A01.J, 101A31.J, 152A31.J, 201A31.J, 57A01.I]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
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
  - by: mm1
    place_order: {id: o1, series: whey, side: sell, quantity: 1, price: 1}
  - by: dairy
    place_order: {id: o2, series: whey, side: buy, quantity: 1, price: 1}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - configure: {venue: {products: {LE: {premium: {tick: 0.05}}}}}
    expect:
      rejected: {reason: terms_fixed, rule: 101A01.J}
  - configure: {venue: {products: {HE: {dollars_per_point: 500}}}}
    expect:
      rejected: {reason: terms_fixed, rule: 152A01.J}
  - configure: {venue: {products: {LBS: {dollars_per_point: 27.5}}}}
    expect:
      rejected: {reason: terms_fixed, rule: 201A01.J}
  - configure: {venue: {products: {DY: {premium: {tick: 0.05}}}}}
    expect:
      rejected: {reason: terms_fixed, rule: 57A01.I}
  - configure: {venue: {calendar: {closed: [2027-01-20]}}}
    expect:
      rejected: {reason: terms_fixed}
  # No cheese series is in use, and a limit is not a term.
  - configure: {venue: {products: {CSC: {premium: {tick: 0.5}}, LE: {limits: {contracts: 100}}}}}
    limits: {ranch: {LEG27: {limit: 100}}}
  - by: fund
    place_order: {id: o3, series: cheese, side: buy, quantity: 1, price: 1.1}
    expect:
      rejected: {reason: invalid_price}
