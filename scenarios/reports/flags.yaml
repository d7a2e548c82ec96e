name: A late or off-market report is flagged, and still counts
rules: [101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 09:05
    by: mm2
    place_quote: {id: q1, series: call, bid: 2, bid_quantity: 10, ask: 2.5, ask_quantity: 10}
  - at: 09:20
    by: ranch
    report_trade:
      id: v1
      series: call
      side: buy
      counterparty: mm1
      quantity: 10
      price: 2.5
      traded_at: 09:15
    expect:
      report_flagged: []
  - at: 09:20:00.001
    by: mm1
    report_trade:
      id: v2
      series: call
      side: sell
      counterparty: ranch
      quantity: 10
      price: 2.5
      traded_at: 09:15
    expect:
      report_flagged: {account: mm1, flag: late}
      trade: {quantity: 10}
  - by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
    expect:
      report_flagged: []
  - by: official
    record_trade: {id: t2, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 1.975}
    expect:
      report_flagged: {flag: off_market}
      trade: {quantity: 10}
  - by: official
    record_trade: {id: t3, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2.525}
    expect:
      report_flagged: {flag: off_market}
      trade: {quantity: 10}
  # A trade cannot have been agreed before the series opened.
  - by: ranch
    report_trade:
      id: v3
      series: call
      side: buy
      counterparty: mm1
      quantity: 10
      price: 2.5
      traded_at: 09:04:59
    expect:
      rejected: {reason: series_not_open, rule: 101A35}
