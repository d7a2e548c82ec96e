name: Flexible options take the standard ticks in every command
rules: [101A31.C, 152A31.C, 201A31.C]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10, side: buy, price: 2.5125}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10, side: buy, price: 2.5125}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10, side: buy, price: 20.05}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: le, series: cattle, quantity: 10, side: buy, price: 0.0125}
  - by: ranch
    submit_rfq: {id: he, series: hogs, quantity: 10, side: buy, price: 0.0125}
  - by: ranch
    submit_rfq: {id: lbs, series: lumber, quantity: 10, side: buy, price: 0.05}
  - by: mm1
    place_order: {id: o1, series: cattle, side: sell, quantity: 10, price: 0.0125}
  - by: mm1
    place_order: {id: o2, series: hogs, side: sell, quantity: 10, price: 0.0125}
  - by: mm1
    place_order: {id: o3, series: lumber, side: sell, quantity: 10, price: 0.05}
  - at: 09:35
    expect:
      trade: [{premium: 50}, {premium: 50}, {premium: 55}]
  - by: mm1
    place_quote: {id: q1, series: cattle, bid: 2.4, bid_quantity: 10, ask: 2.51, ask_quantity: 10}
    expect:
      rejected: {reason: invalid_price}
  - by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2.51}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    report_trade: {id: v1, series: cattle, side: buy, counterparty: mm1, quantity: 10, price: 2.51}
    expect:
      rejected: {reason: invalid_price}
  - by: fund
    place_order: {id: bid, series: cattle, side: buy, quantity: 10, price: 2.4}
  - by: fund
    amend_order: {id: bid, price: 2.4125}
    expect:
      rejected: {reason: invalid_price}
    book: {cattle: {bids: [[2.4, 10]], asks: []}}
