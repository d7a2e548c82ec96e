name: A halt stops a product's trading and its interval clocks
rules: [101A03, 152A03, 201A03, 101A33, 152A33, 201A33, 57A03, 101A35]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  put: LEG27-20270120-228.75-P-A
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  standard: LEG27-20270205-230-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: le, series: cattle, quantity: 10, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: he, series: hogs, quantity: 10, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: lbs, series: lumber, quantity: 10, side: buy, price: 2}
  - by: mm1
    place_order: {id: o1, series: cattle, side: sell, quantity: 10, price: 2}
  - by: mm1
    place_order: {id: o2, series: hogs, side: sell, quantity: 10, price: 2}
  - by: mm1
    place_order: {id: o3, series: lumber, side: sell, quantity: 10, price: 2}
  - by: mm1
    place_order: {id: offer, series: standard, side: sell, quantity: 5, price: 2}
  - by: fund
    place_order: {id: o4, series: standard, side: buy, quantity: 2, price: 2}
  - at: 09:32
    by: official
    halt: {product: LE}
  - by: official
    halt: {product: HE}
  - by: official
    halt: {product: LBS}
  - by: official
    halt: {product: DY}
  - by: fund
    place_order: {id: o5, series: standard, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: halted}
  - by: fund
    place_order: {id: o6, series: hogs, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: halted}
  - by: fund
    place_order: {id: o7, series: lumber, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: halted}
  - by: fund
    place_order: {id: o8, series: whey, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: halted}
  - by: fund
    submit_rfq: {id: r1, series: put, quantity: 10}
    expect:
      rejected: {reason: halted}
  - by: mm1
    place_quote: {id: q1, series: standard, bid: 1, bid_quantity: 1, ask: 3, ask_quantity: 1}
    expect:
      rejected: {reason: halted}
  - by: mm1
    amend_order: {id: offer, quantity: 4}
    expect:
      rejected: {reason: halted}
  - by: fund
    report_trade: {id: v1, series: standard, side: buy, counterparty: mm1, quantity: 1, price: 2}
    expect:
      rejected: {reason: halted}
  - by: official
    record_trade: {id: t1, series: standard, buyer: fund, seller: mm1, quantity: 1, price: 2}
    expect:
      rejected: {reason: halted}
  # Other products, cancels, exercise and clearing go on.
  - by: fund
    place_order: {id: o9, series: cheese, side: buy, quantity: 1, price: 1}
  - by: mm1
    cancel_order: {id: offer}
  - by: fund
    exercise: {id: n1, series: standard, quantity: 1}
  - by: clearing
    record_futures_price: {future: LEG27, price: 231}
  - at: 10:00
    by: official
    resume: {product: LE}
    expect:
      interval_resumed: {ends_at: 10:03}
  - by: official
    resume: {product: HE}
    expect:
      interval_resumed: {ends_at: 10:03}
  - by: official
    resume: {product: LBS}
    expect:
      interval_resumed: {ends_at: 10:03}
  - at: 10:02:59.999
    expect:
      trade: []
  - at: 10:03
    positions: {ranch: {cattle: 10, hogs: 10, lumber: 10}}
  # Nobody resumed whey, so its halt ended at midnight.
  - at: 2027-01-13 09:30
    by: fund
    place_order: {id: o10, series: whey, side: buy, quantity: 1, price: 1}
