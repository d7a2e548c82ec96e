name: Protection counts delta net, so offsetting fills do not trip it
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {standard: 0.5, standard_put: 0.5}
symbols: {standard: LEG27-20270205-230-C-A, standard_put: LEG27-20270205-230-P-A}
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 60, max_delta: 10}
  - by: mm1
    place_quote: {id: q1, series: standard, bid: 1, bid_quantity: 100, ask: 2, ask_quantity: 100}
  - by: mm1
    place_quote: {id: q2, series: standard_put, bid: 1, bid_quantity: 100, ask: 2, ask_quantity: 100}
  - by: fund
    place_order: {id: o1, series: standard, side: buy, quantity: 18, price: 2}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: o2, series: standard_put, side: buy, quantity: 18, price: 2}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: o3, series: standard_put, side: buy, quantity: 18, price: 2}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: o4, series: standard, side: sell, quantity: 2, price: 1}
    expect:
      protection_tripped: {account: mm1, delta: 10}
    book: {standard: {bids: [], asks: []}, standard_put: {bids: [], asks: []}}
