name: Calls, puts and futures net within a month, and not across months
rules: [101A01.F, 101A31.F]
date: 2027-01-12
settlements: {LEG27: 230, LEJ27: 230}
risk_factors: {call: 0.4, put: 0.3, standard: 0.5, april: 1}
symbols:
  call: LEG27-20270120-231.25-C-E
  put: LEG27-20270120-228.75-P-A
  standard: LEG27-20270205-230-C-A
  april: LEJ27-20270402-230-C-A
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: put, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 100, price: 2}
  - by: official
    record_trade: {id: t2, series: put, buyer: mm1, seller: ranch, quantity: 200, price: 2}
  - by: official
    record_trade: {id: t3, series: standard, buyer: mm1, seller: ranch, quantity: 60, price: 2}
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 6200}
    limits: {ranch: {LEG27: {net: 6270}}, mm1: {LEG27: {net: -70}}}
  - by: ranch
    place_order: {id: o1, series: put, side: sell, quantity: 101, price: 3}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: offer, series: put, side: sell, quantity: 100, price: 3}
  - by: ranch
    place_order: {id: o2, series: standard, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o3, series: april, side: buy, quantity: 6300, price: 1}
  # An amendment or a quote is checked net of what it replaces.
  - by: ranch
    amend_order: {id: offer, price: 3.1}
  - by: ranch
    amend_order: {id: offer, quantity: 101}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    cancel_order: {id: offer}
  - by: ranch
    place_quote: {id: q1, series: standard, bid: 1, bid_quantity: 60, ask: 3, ask_quantity: 10}
  - by: ranch
    place_quote: {id: q2, series: standard, bid: 1.1, bid_quantity: 60, ask: 3, ask_quantity: 10}
  - by: ranch
    place_quote: {id: q3, series: standard, bid: 1.2, bid_quantity: 61, ask: 3, ask_quantity: 10}
    expect:
      rejected: {reason: position_limit}
    book: {standard: {bids: [[1.1, 60]]}}
