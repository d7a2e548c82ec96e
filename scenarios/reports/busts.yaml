name: An official can bust a trade until that day's clearing run
rules: [101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: mm1
    place_order: {id: o1, series: standard, side: sell, quantity: 5, price: 2}
  - by: ranch
    place_order: {id: o2, series: standard, side: buy, quantity: 2, price: 2}
  - by: fund
    place_order: {id: o3, series: standard, side: buy, quantity: 3, price: 2}
  - at: 19:59:59.999
    by: official
    bust_trade: {trade: 1}
    expect:
      trade_busted: {trade: 1, quantity: 2, buyer: ranch, official: official}
    positions: {ranch: {standard: 0}, mm1: {standard: -3}}
  - by: official
    bust_trade: {trade: 1}
    expect:
      rejected: {reason: unknown_trade}
  - at: 20:00
    by: official
    bust_trade: {trade: 2}
    expect:
      rejected: {reason: unknown_trade}
    positions: {fund: {standard: 3}}
