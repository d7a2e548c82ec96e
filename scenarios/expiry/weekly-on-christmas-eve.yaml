name: An early close comes before an expiring option's usual last time
rules: [101A01.I]
date: 2026-12-24
settlements: {LEG27: 230}
symbols: {weekly: LEG27-20261224-230-C-A}
steps:
  - at: 12:14:59.999
    by: fund
    place_order: {id: o1, series: weekly, side: buy, quantity: 1, price: 1}
  - at: 12:15
    expect:
      order_cancelled: {series: weekly, reason: session_closed}
