name: Only an account's own unmatched report can be withdrawn
rules: [101A38]
date: 2027-01-12
venue: {max_live_rfqs: 1, max_live_reports: 2}
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: ranch
    report_trade: &buy {id: v1, series: call, side: buy, counterparty: mm1, quantity: 10, price: 2}
  - by: ranch
    report_trade: {<<: *buy, id: v2, price: 2.1}
  - by: ranch
    report_trade: {<<: *buy, id: v3, price: 2.2}
    expect:
      rejected: {reason: too_many_reports}
  - by: mm1
    cancel_report: {id: v2}
    expect:
      rejected: {reason: unknown_report}
  - by: ranch
    cancel_report: {id: v2}
    expect:
      report_cancelled: {account: ranch, id: v2, side: buy, counterparty: mm1, price: 2.1}
  - by: mm1
    report_trade: {id: v1, series: call, side: sell, counterparty: ranch, quantity: 10, price: 2}
  - by: ranch
    cancel_report: {id: v1}
    expect:
      rejected: {reason: unknown_report}
    positions: {ranch: {call: 10}}
