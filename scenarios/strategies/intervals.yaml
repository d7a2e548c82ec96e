name: Each closed flexible leg gets an interval, and the strategy gets its own
rules: [101A34, 101A35]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
steps:
  - at: 08:50
    by: fund
    submit_rfq: {id: r, series: call, quantity: 10}
  - at: 09:00
    by: mm1
    place_order: {id: a, series: fence, side: sell, quantity: 10, price: 0}
    expect:
      rejected: {reason: series_not_open, rule: 101A34}
  - by: ranch
    submit_rfq: {id: r, series: fence, quantity: 10, side: buy, price: 0}
    expect:
      interval_started: [{series: put, ends_at: 09:05}, {series: fence, ends_at: 09:05}]
  - by: mm1
    place_order: {id: a, series: fence, side: sell, quantity: 10, price: 0}
  - by: official
    record_trade: {id: t, series: fence, buyer: fund, seller: mm1, quantity: 10, price: 0}
    expect:
      rejected: {reason: interval_running}
  # A later RFQ joins the interval, and a halt stops all of them together.
  - at: 09:02
    by: fund
    submit_rfq: {id: r2, series: fence, quantity: 10}
    expect:
      interval_started: []
  - by: official
    halt: {product: LE}
  - at: 09:12
    by: official
    resume: {product: LE}
  - at: 09:15
    expect:
      interval_ended: [{series: put}, {series: fence}]
      strategy_trade: {buyer: ranch, price: 0, source: opening}
  # The strategy is forgotten overnight, and needs an RFQ again.
  - at: 2027-01-13 09:00
    by: mm1
    place_order: {id: b, series: fence, side: sell, quantity: 10, price: 0}
    expect:
      rejected: {reason: series_not_open}
    positions: {ranch: {put: 10, call: -10}}
