name: The earlier of two times makes both reports late
rules: [101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 11:00
    by: ranch
    report_trade: {id: v1, series: call, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      report_flagged: []
  - at: 11:01
    by: mm1
    report_trade: {id: v2, series: call, side: sell, counterparty: ranch, quantity: 10, price: 2, traded_at: 09:00}
    expect:
      report_flagged: [{account: mm1, flag: late}, {account: ranch, flag: late}]
      trade: {quantity: 10}
