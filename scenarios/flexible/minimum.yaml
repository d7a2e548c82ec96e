name: Ten lots, or exactly what closes a position, in each product
rules: [101A31.B, 152A31.B, 201A31.B]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 9}
    expect:
      rejected: {reason: below_minimum, rule: 101A31.B}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 9}
    expect:
      rejected: {reason: below_minimum, rule: 152A31.B}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 9}
    expect:
      rejected: {reason: below_minimum, rule: 201A31.B}
  - by: ranch
    submit_rfq: {id: r4, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r5, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r6, series: lumber, quantity: 10}
  - by: mm1
    place_quote: {id: q1, series: cattle, bid: 1, bid_quantity: 10, ask: 2, ask_quantity: 9}
    expect:
      rejected: {reason: below_minimum}
  - by: mm1
    place_quote: {id: q2, series: hogs, bid: 1, bid_quantity: 10, ask: 2, ask_quantity: 9}
    expect:
      rejected: {reason: below_minimum}
  - by: mm1
    place_quote: {id: q3, series: lumber, bid: 1, bid_quantity: 10, ask: 2, ask_quantity: 9}
    expect:
      rejected: {reason: below_minimum}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 13, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs, buyer: ranch, seller: mm1, quantity: 13, price: 2}
  - by: official
    record_trade: {id: t3, series: lumber, buyer: ranch, seller: mm1, quantity: 13, price: 2}
  - by: official
    record_trade: {id: t4, series: cattle, buyer: mm1, seller: fund, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t5, series: hogs, buyer: mm1, seller: fund, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t6, series: lumber, buyer: mm1, seller: fund, quantity: 10, price: 2}
  # The respondent is short 3, and may bid for just those.
  - by: mm1
    place_order: {id: o1, series: cattle, side: buy, quantity: 3, price: 2}
  - by: mm1
    place_order: {id: o2, series: hogs, side: buy, quantity: 3, price: 2}
  - by: mm1
    place_order: {id: o3, series: lumber, side: buy, quantity: 3, price: 2}
  - by: ranch
    place_order: {id: o4, series: cattle, side: sell, quantity: 13, price: 2}
    expect:
      trade: {quantity: 3, buyer: mm1}
    book: {cattle: {asks: [[2, 10]]}}
  - by: ranch
    place_order: {id: o5, series: hogs, side: sell, quantity: 13, price: 2}
    expect:
      trade: {quantity: 3, buyer: mm1}
    book: {hogs: {asks: [[2, 10]]}}
  - by: ranch
    place_order: {id: o6, series: lumber, side: sell, quantity: 13, price: 2}
    expect:
      trade: {quantity: 3, buyer: mm1}
    book: {lumber: {asks: [[2, 10]]}}
