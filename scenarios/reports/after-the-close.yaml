name: Both parties can report a trade from just before the close just after it
rules: [101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:45
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 13:04:00
    by: ranch
    report_trade: &buy {id: v1, series: call, side: buy, counterparty: mm1, quantity: 10, price: 2.5}
  - at: 13:04:30
    by: ranch
    report_trade: {<<: *buy, id: v2, price: 2.6}
  - at: 13:05:00
    expect:
      report_flagged: []
  # The first report shows when the trade was agreed.
  - at: 13:05:10
    by: mm1
    report_trade: &sell {id: v1, series: call, side: sell, counterparty: ranch, quantity: 10, price: 2.5}
    expect:
      trade: {quantity: 10, price: 2.5}
  - by: mm1
    report_trade: {<<: *sell, id: v2, price: 2.7}
    expect:
      rejected: {reason: market_closed}
  - by: mm1
    report_trade: {<<: *sell, id: v2, price: 2.7, traded_at: 13:05:00}
    expect:
      rejected: {reason: market_closed}
  - by: mm1
    report_trade: {<<: *sell, id: v2, price: 2.7, traded_at: 13:00:09}
    expect:
      rejected: {reason: market_closed}
  - by: mm1
    report_trade: {<<: *sell, id: v2, price: 2.7, traded_at: 13:00:10}
    expect:
      report_accepted: {id: v2}
  - at: 13:09:30
    expect:
      report_flagged: {account: mm1, id: v2, flag: unmatched}
  - at: 13:09:31
    expect:
      report_flagged: {account: ranch, id: v2, flag: unmatched}
