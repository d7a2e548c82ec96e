name: A trade between accounts with a common owner stands, and is flagged
rules: [101A01.G]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
accounts:
  ranch: {owners: [smith]}
  feedlot: {owners: [jones, smith]}
  hedge: {owners: [fund]}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: feedlot, quantity: 10, price: 2}
    expect:
      trade: {trade: 1}
      trade_flagged: {trade: 1, buyer: ranch, seller: feedlot, flag: common_owner, owners: [smith]}
  - by: fund
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2}
  - by: ranch
    place_order: {id: a, series: call, side: buy, quantity: 5, price: 2}
    expect:
      trade: {trade: 2}
      trade_flagged: []
  # An account that names no owner is its own, and may own another.
  - by: hedge
    place_order: {id: a, series: call, side: buy, quantity: 5, price: 2}
    expect:
      trade_flagged: {trade: 3, owners: [fund]}
    positions: {hedge: {call: 5}, ranch: {call: 15}}
