name: Protection trips on reaching its maximum, and a fill leaves the window as it ends
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 10, max_quantity: 20}
  - by: mm1
    place_quote: {id: q1, series: standard, ask: 2, ask_quantity: 100}
  - by: fund
    place_order: {id: o1, series: standard, side: buy, quantity: 10, price: 2}
  - at: 09:00:05
    by: fund
    place_order: {id: o2, series: standard, side: buy, quantity: 9, price: 2}
  # The first ten are now exactly ten seconds old, and the nine still count.
  - at: 09:00:10
    by: fund
    place_order: {id: o3, series: standard, side: buy, quantity: 10, price: 2}
    expect:
      protection_tripped: []
  - at: 09:00:14.999999
    by: fund
    place_order: {id: o4, series: standard, side: buy, quantity: 1, price: 2}
    expect:
      protection_tripped: {quantity: 20}
  # A window with no maximum turns protection off.
  - by: mm1
    set_protection: {product: LE, window_seconds: 10}
  - by: mm1
    place_quote: {id: q2, series: standard, ask: 2, ask_quantity: 100}
  - by: fund
    place_order: {id: o5, series: standard, side: buy, quantity: 50, price: 2}
    expect:
      protection_tripped: []
