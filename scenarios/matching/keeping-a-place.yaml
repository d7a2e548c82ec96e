name: An amendment keeps its place unless it adds a contract or moves the price
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: mm1
    place_order: {id: o1, series: standard, side: sell, quantity: 5, price: 2}
  - by: mm2
    place_order: {id: o2, series: standard, side: sell, quantity: 5, price: 2}
  - by: mm1
    amend_order: {id: o1, quantity: 5, price: 2}
  - by: fund
    place_order: {id: o3, series: standard, side: buy, quantity: 2, price: 2}
    expect:
      trade: {seller: mm1}
  # One more than has filled leaves one.
  - by: mm1
    amend_order: {id: o1, quantity: 3}
    expect:
      order_amended: {remaining: 1}
  - by: mm1
    amend_order: {id: o1, quantity: 4}
  - by: fund
    place_order: {id: o4, series: standard, side: buy, quantity: 6, price: 2}
    expect:
      trade: [{seller: mm2, quantity: 5}, {seller: mm1, quantity: 1}]
