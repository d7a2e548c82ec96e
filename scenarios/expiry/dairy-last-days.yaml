name: Dairy options end with their future, the day before USDA announces its price
rules: [60A01.I, 57A01.H]
date: 2027-01-12
settlements: {CSCF27: 170, DYF27: 60, CSCH27: 170, CSCJ27: 170, CSCK27: 170, DYM28: 60}
symbols: {cheese: CSCF27-20270202-170-C-A, whey: DYF27-20270202-60-C-A}
steps:
  - at: 09:30
    strikes:
      CSCH27-20270330: {count: 69}  # The 5th is a Monday, so the Wednesday before.
      CSCJ27-20270504: {count: 69}  # The 5th is itself a Wednesday.
      CSCK27-20270602: {count: 69}  # Memorial Day moves the price to Thursday.
      DYM28-20280627: {count: 11}   # Independence Day would move it past the 5th.
  - at: 2027-02-02 12:09:59.999
    by: dairy
    place_order: {id: o1, series: cheese, side: buy, quantity: 1, price: 1}
  - by: dairy
    place_order: {id: o2, series: whey, side: buy, quantity: 1, price: 1}
  - at: 12:10
    by: dairy
    place_order: {id: o3, series: whey, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: market_closed}
      order_cancelled: [{series: cheese}, {series: whey}]
