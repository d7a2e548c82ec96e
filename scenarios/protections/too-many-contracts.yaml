name: Protection pulls an account's quotes in the middle of a sweep
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85}
symbols:
  standard: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  other: LEG27-20270205-232-C-A
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 10, max_quantity: 20}
  - by: mm1
    place_quote: {id: q1, series: standard, bid: 1, bid_quantity: 30, ask: 2, ask_quantity: 30}
  - by: mm1
    place_quote: {id: q2, series: other, bid: 1, bid_quantity: 30, ask: 2, ask_quantity: 30}
  - by: mm1
    place_quote: {id: q3, series: hogs_std, bid: 1, bid_quantity: 30, ask: 2, ask_quantity: 30}
  - by: mm2
    place_order: {id: o1, series: standard, side: sell, quantity: 30, price: 2.1}
  - by: fund
    place_order: {id: o2, series: other, side: buy, quantity: 19, price: 2}
    expect:
      protection_tripped: []
  # The first fills have left the window by now.
  - at: 09:00:11
    by: fund
    place_order: {id: o3, series: other, side: buy, quantity: 11, price: 2}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: o4, series: standard, side: buy, quantity: 40, price: 2.1}
    expect:
      trade: [{seller: mm1, quantity: 30}, {seller: mm2, quantity: 10}]
      protection_tripped: {account: mm1, product: LE, quantity: 41}
    book: {standard: {bids: []}, other: {bids: []}, hogs_std: {bids: [[1, 30]]}}
  - at: 09:10
    by: mm1
    place_quote: {id: q4, series: standard, bid: 1, bid_quantity: 5, ask: 2, ask_quantity: 5}
    expect:
      rejected: {reason: protection_tripped}
  # Orders still go in, so the account can hedge.
  - by: mm1
    place_order: {id: o5, series: standard, side: buy, quantity: 5, price: 1}
  - by: mm1
    reset_protection: {product: LE}
  - by: mm1
    place_quote: {id: q5, series: standard, bid: 1, bid_quantity: 5, ask: 2, ask_quantity: 5}
