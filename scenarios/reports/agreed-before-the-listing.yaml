name: Listing a flexible series does not make lawful a trade from before it opened
rules: [101A35, 101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-270-C-A}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 09:02
    by: official
    list_series: {series: call}
    expect:
      interval_lapsed: {series: call}
  - at: 09:03
    by: official
    record_trade: &trade {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 0.1, traded_at: 09:01}
    expect:
      rejected: {reason: series_not_open, field: traded_at}
  - by: official
    record_trade: {<<: *trade, traded_at: 09:02}
    expect:
      trade: {quantity: 10}
