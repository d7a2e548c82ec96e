name: Best price first, then oldest, each at the resting order's price
rules: [101A37]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: a
    place_order: {id: o1, series: standard, side: sell, quantity: 2, price: 2.6}
  - by: b
    place_order: {id: o2, series: standard, side: sell, quantity: 2, price: 2.5}
  - by: c
    place_order: {id: o3, series: standard, side: sell, quantity: 2, price: 2.5}
  - by: d
    place_order: {id: o4, series: standard, side: sell, quantity: 2, price: 2.7}
  - by: fund
    place_order: {id: o5, series: standard, side: buy, quantity: 7, price: 2.6}
    expect:
      trade:
        - {seller: b, price: 2.5, quantity: 2, aggressor: buy}
        - {seller: c, price: 2.5, quantity: 2}
        - {seller: a, price: 2.6, quantity: 2}
    book: {standard: {bids: [[2.6, 1]], asks: [[2.7, 2]]}}
