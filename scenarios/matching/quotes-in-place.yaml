name: A quote in place keeps unchanged and smaller sides, and amends the rest
date: 2027-01-12
settlements: {LEG27: 230}
symbols:
  near: LEG27-20270205-230-C-A
steps:
  - at: 09:00
    by: mm1
    place_quote: {id: q1, series: near, bid: 2, bid_quantity: 20, ask: 3, ask_quantity: 20, in_place: true}
    expect:
      order_accepted: [{order: 1}, {order: 2}]
  - by: mm2
    place_quote: {id: q1, series: near, bid: 2, bid_quantity: 20, ask: 3, ask_quantity: 20}
  - by: mm1
    place_quote: {id: q2, series: near, bid: 2, bid_quantity: 20, ask: 3, ask_quantity: 15, in_place: true}
    expect:
      order_cancelled: []
      order_accepted: []
      order_amended: {order: 2, remaining: 15}
  - by: fund
    place_order: {id: a, series: near, side: buy, quantity: 5, price: 3}
    expect:
      trade: {seller: mm1}
  - by: fund
    place_order: {id: b, series: near, side: sell, quantity: 5, price: 2}
    expect:
      trade: {buyer: mm1}
  # Topping a side up makes it larger, so it goes to the back. A side that is left out is cancelled.
  - by: mm1
    mass_quote: {id: q3, in_place: true, quotes: [{series: near, bid: 2, bid_quantity: 20}]}
    expect:
      order_cancelled: {order: 2, reason: replaced}
      order_amended: {order: 1, remaining: 20}
  - by: fund
    place_order: {id: c, series: near, side: sell, quantity: 5, price: 2}
    expect:
      trade: {buyer: mm2}
  - by: mm1
    place_quote: {id: q4, series: near, bid: 3, bid_quantity: 20, in_place: true}
    expect:
      order_amended: {order: 1, price: 3}
      trade: {buyer: mm1, seller: mm2, quantity: 20}
