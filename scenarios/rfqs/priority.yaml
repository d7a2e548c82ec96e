name: Priority runs within a product, and RFQs from before the open are equal
rules: [101A36, 152A36, 201A36]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
venue: {acceptance: official}
symbols:
  put: LEG27-20270120-228.75-P-A
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 07:00
    by: ranch
    submit_rfq: {id: first, series: cattle, quantity: 10}
  - at: 08:29:59.999
    by: fund
    submit_rfq: {id: second, series: put, quantity: 10}
  - at: 08:30
    by: packer
    submit_rfq: {id: third, series: cattle, quantity: 10}
  - by: packer
    submit_rfq: {id: hog, series: hogs, quantity: 10}
  # Lumber opens at 09:00, so these two are equal.
  - at: 08:45
    by: ranch
    submit_rfq: {id: wood, series: lumber, quantity: 10}
  - by: fund
    submit_rfq: {id: wood, series: lumber, quantity: 10}
  - at: 09:00
    by: packer
    submit_rfq: {id: wood, series: lumber, quantity: 10}
  - by: fund
    submit_rfq: {id: hog, series: hogs, quantity: 10}
  - at: 09:10
    by: official
    accept_rfq: {account: packer, id: third}
    expect:
      rejected: {reason: out_of_priority, rule: 101A36}
  - by: official
    accept_rfq: {account: fund, id: hog}
    expect:
      rejected: {reason: out_of_priority, rule: 152A36}
  - by: official
    accept_rfq: {account: packer, id: wood}
    expect:
      rejected: {reason: out_of_priority, rule: 201A36}
  - by: official
    accept_rfq: {account: packer, id: hog}
  - by: official
    accept_rfq: {account: fund, id: wood}
  - by: official
    accept_rfq: {account: fund, id: second}
  - by: official
    accept_rfq: {account: packer, id: third}
    expect:
      rejected: {reason: out_of_priority}
  # Turning down the RFQ that is ahead clears the way.
  - by: official
    reject_rfq: {account: ranch, id: first}
    expect:
      rfq_cancelled: {account: ranch, id: first}
  - by: official
    accept_rfq: {account: packer, id: third}
  - by: official
    accept_rfq: {account: ranch, id: first}
    expect:
      rejected: {reason: unknown_rfq}
  # Those still waiting when their window shuts are cancelled.
  - at: 12:35
    expect:
      rfq_cancelled: {series: hogs, reason: rfq_window_closed}
