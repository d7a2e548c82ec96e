name: A post-only order or quote never takes
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: fund
    place_order: {id: o1, series: standard, side: sell, quantity: 5, price: 2.5}
  - by: mm1
    place_order: {id: o2, series: standard, side: buy, quantity: 5, price: 2.5, post_only: true}
    expect:
      rejected: {reason: would_trade}
  - by: mm1
    place_quote:
      id: q1
      series: standard
      bid: 2.5
      bid_quantity: 5
      ask: 2.6
      ask_quantity: 5
      post_only: true
    expect:
      rejected: {reason: would_trade}
  - by: mm1
    place_order: {id: bid, series: standard, side: buy, quantity: 5, price: 2.475, post_only: true}
  - by: mm1
    amend_order: {id: bid, price: 2.5}
    expect:
      rejected: {reason: would_trade}
  - by: ranch
    place_order: {id: o3, series: standard, side: sell, quantity: 5, price: 2.475}
    expect:
      trade: {buyer: mm1, aggressor: sell}
