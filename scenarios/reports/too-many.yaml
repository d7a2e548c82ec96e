name: Unmatched reports have a cap of their own
date: 2027-01-12
venue: {max_live_rfqs: 1, max_live_reports: 2}
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: ranch
    report_trade: &report {id: v1, series: call, side: buy, counterparty: mm1, quantity: 1, price: 2}
  - by: ranch
    report_trade: {<<: *report, id: v2}
  - by: ranch
    report_trade: {<<: *report, id: v3}
    expect:
      rejected: {reason: too_many_reports}
