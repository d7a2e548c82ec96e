name: A voice trade needs two reports that agree, or the official's record
rules: [101A38, 152A38, 201A38]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 09:30
    by: ranch
    report_trade: {id: v1, series: cattle, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: series_not_open}
  - by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - at: 09:35
    by: ranch
    report_trade: {id: v2, series: cattle, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      trade: []
  - by: ranch
    report_trade: {id: v3, series: hogs, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      trade: []
  - by: ranch
    report_trade: {id: v4, series: lumber, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      trade: []
  - by: ranch
    report_trade: {id: v5, series: cattle, side: buy, counterparty: ranch, quantity: 10, price: 2}
    expect:
      rejected: {reason: self_match}
  - by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: ranch, quantity: 10, price: 2}
    expect:
      rejected: {reason: self_match}
  # Another quantity, the same side, and a third party: none agrees.
  - by: mm1
    report_trade: {id: v6, series: cattle, side: sell, counterparty: ranch, quantity: 11, price: 2}
    expect:
      trade: []
  - by: mm1
    report_trade: {id: v7, series: cattle, side: buy, counterparty: ranch, quantity: 10, price: 2}
    expect:
      trade: []
  - by: mm2
    report_trade: {id: v8, series: cattle, side: sell, counterparty: ranch, quantity: 10, price: 2}
    expect:
      trade: []
  - by: mm1
    report_trade: {id: v9, series: cattle, side: sell, counterparty: ranch, quantity: 10, price: 2}
    expect:
      trade: {buyer: ranch, seller: mm1, quantity: 10, source: report}
  - by: mm1
    report_trade: {id: v10, series: hogs, side: sell, counterparty: ranch, quantity: 10, price: 2}
    expect:
      trade: {buyer: ranch, seller: mm1, quantity: 10, source: report}
  - by: mm1
    report_trade: {id: v11, series: lumber, side: sell, counterparty: ranch, quantity: 10, price: 2}
    expect:
      trade: {buyer: ranch, seller: mm1, quantity: 10, source: report}
  - at: 13:05
    expect:
      report_flagged: [{flag: unmatched}, {flag: unmatched}, {flag: unmatched}]
  # They have lapsed, so tomorrow's report finds nothing to agree with.
  - at: 2027-01-13 09:00
    by: ranch
    submit_rfq: {id: r4, series: cattle, quantity: 10}
  - at: 09:05
    by: ranch
    report_trade: {id: v12, series: cattle, side: buy, counterparty: mm1, quantity: 11, price: 2}
    expect:
      trade: []
