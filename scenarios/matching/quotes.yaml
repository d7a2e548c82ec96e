name: A quote is replaced whole or not at all
rules: [101A37]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: mm1
    place_quote: {id: first, series: standard, bid: 2, bid_quantity: 5, ask: 2.5, ask_quantity: 5}
  - by: mm1
    place_quote: {id: q1, series: standard, bid: 2.5, bid_quantity: 5, ask: 2.5, ask_quantity: 5}
    expect:
      rejected: {reason: invalid_price}
  - by: mm1
    place_quote: {id: q2, series: standard, bid: 2.1, bid_quantity: 5, ask: 2.41, ask_quantity: 5}
    expect:
      rejected: {reason: invalid_price}
  - by: mm1
    amend_order: {id: first, price: 2.1}
    expect:
      rejected: {reason: not_permitted}
    book: {standard: {bids: [[2, 5]], asks: [[2.5, 5]]}}
  # The new bid passes the old ask, which is gone by then.
  - by: mm1
    place_quote: {id: second, series: standard, bid: 2.6, bid_quantity: 3, ask: 2.7, ask_quantity: 4}
    expect:
      order_cancelled: [{id: first, reason: replaced}, {id: first, reason: replaced}]
    book: {standard: {bids: [[2.6, 3]], asks: [[2.7, 4]]}}
  - by: mm1
    cancel_order: {id: second}
    book: {standard: {bids: [], asks: []}}
