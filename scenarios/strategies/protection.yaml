name: Protection counts every leg's contracts, and the net delta
date: 2027-01-12
settlements: {LEJ27: 232}
risk_factors: {listed_put: 0.4, listed_call: 0.3}
symbols:
  listed_put: LEJ27-20270402-226-P-A
  listed_call: LEJ27-20270402-240-C-A
  listed: B1:LEJ27-20270402-226-P-A_S1:LEJ27-20270402-240-C-A
  listed_hedged: B1:LEJ27-20270402-240-C-A_S0.25:LEJ27@232
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 60, max_quantity: 30}
  - by: mm1
    place_quote: {id: q, series: listed, ask: 1, ask_quantity: 100}
  - by: fund
    place_order: {id: a, series: listed, side: buy, quantity: 14, price: 1}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: b, series: listed, side: buy, quantity: 1, price: 1}
    expect:
      protection_tripped: {account: mm1, quantity: 30, delta: 10.5}
    book: {listed: {asks: []}}
  - by: mm2
    set_protection: {product: LE, window_seconds: 60, max_delta: 5}
  - by: mm2
    place_quote: {id: q, series: listed_hedged, ask: 3, ask_quantity: 200}
  - by: fund
    place_order: {id: c, series: listed_hedged, side: buy, quantity: 90, price: 3}
    expect:
      protection_tripped: []
  - by: fund
    place_order: {id: d, series: listed_hedged, side: buy, quantity: 10, price: 3}
    expect:
      protection_tripped: {account: mm2, delta: -5}
