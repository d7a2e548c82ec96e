name: The farm markets traded through Hurricane Sandy, and dairy after Thanksgiving until 2013
rules: [101A01.A, 60A01.D]
date: 2012-10-29
settlements: {LEZ12: 126, CSCZ12: 200}
symbols: {cattle: LEZ12-20121207-126-C-A, cheese: CSCZ12-20130102-200-C-A}
steps:
  - at: 09:30
    by: fund
    place_order: {id: o1, series: cattle, side: buy, quantity: 1, price: 1}
  - at: 2012-10-30 09:30
    by: fund
    place_order: {id: o2, series: cattle, side: buy, quantity: 1, price: 1}
  - at: 2012-11-23 09:30
    by: fund
    place_order: {id: o3, series: cheese, side: buy, quantity: 1, price: 1}
  - at: 12:04:59.999
    expect:
      order_cancelled: []
  - at: 12:05
    expect:
      order_cancelled: {series: cheese, reason: session_closed}
