name: An RFQ's price counts as one live order, and a replaced quote as none
date: 2027-01-12
settlements: {LEG27: 230}
venue: {max_live_orders: 2}
symbols: {call: LEG27-20270120-231.25-C-E, standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: fund
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
  - by: fund
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 1}
  - by: fund
    submit_rfq: {id: r2, series: call, quantity: 10, side: buy, price: 1}
    expect:
      rejected: {reason: too_many_orders}
  # A cancel makes room for one, and no more.
  - by: fund
    cancel_order: {id: o1}
  - by: fund
    place_quote: {id: q1, series: standard, bid: 1, bid_quantity: 1, ask: 3, ask_quantity: 1}
    expect:
      rejected: {reason: too_many_orders}
  - by: mm1
    place_quote: {id: q2, series: standard, bid: 1, bid_quantity: 1, ask: 3, ask_quantity: 1}
  # An account left over a lowered bound can still move its quote.
  - configure: {venue: {max_live_orders: 1}}
  - by: mm1
    place_quote: {id: q3, series: standard, bid: 1.5, bid_quantity: 1, ask: 2, ask_quantity: 1}
    book: {standard: {bids: [[1.5, 1]], asks: [[2, 1]]}}
