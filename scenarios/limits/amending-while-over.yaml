name: An owner that is over its limit may still make an order smaller
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {standard: 1}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: fund
    place_order: {id: bid, series: standard, side: buy, quantity: 100, price: 1}
  - by: clearing
    set_futures_position: {account: fund, future: LEG27, quantity: 6400}
  - by: fund
    amend_order: {id: bid, quantity: 50}
  - by: fund
    amend_order: {id: bid, price: 1.1}
    expect:
      rejected: {reason: position_limit}
  - by: fund
    place_order: {id: o1, series: standard, side: sell, quantity: 12700, price: 2}
