name: The window opens ten minutes after each product does, and shuts thirty before it closes
rules: [101A34, 152A34, 201A34]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 00:00
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
    expect:
      rfq_queued: {before_open: true}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
    expect:
      rfq_queued: {before_open: true}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
    expect:
      rfq_queued: {before_open: true}
  - at: 08:39:59.999
    expect:
      rfq_accepted: []
  - at: 08:40
    expect:
      rfq_accepted: [{series: cattle}, {series: hogs}]
  - at: 09:09:59.999
    expect:
      rfq_accepted: []
  - at: 09:10
    expect:
      rfq_accepted: {series: lumber}
  - at: 12:34:59.999
    by: fund
    submit_rfq: {id: r4, series: cattle, quantity: 10}
  - by: fund
    submit_rfq: {id: r5, series: hogs, quantity: 10}
  - at: 12:35
    by: fund
    submit_rfq: {id: r6, series: cattle, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed, rule: 101A34}
  - by: fund
    submit_rfq: {id: r7, series: hogs, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed, rule: 152A34}
  - at: 14:34:59.999
    by: fund
    submit_rfq: {id: r8, series: lumber, quantity: 10}
  - at: 14:35
    by: fund
    submit_rfq: {id: r9, series: lumber, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed, rule: 201A34}
  # Nothing queues over a weekend.
  - at: 2027-01-16 08:00
    by: ranch
    submit_rfq: {id: r10, series: cattle, quantity: 10}
    expect:
      rejected: {reason: market_closed}
