name: One different term makes a series flexible
rules: [101A30, 152A30, 201A30, 101A31.A, 152A31.A, 201A31.A]
date: 2027-01-12
settlements: {LEG27: 230, LEJ27: 230, HEG27: 85, HEJ27: 85, LBSH27: 560, LBSK27: 560}
symbols:
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle_std, quantity: 10}
    expect:
      rejected: {reason: listed_as_standard, rule: 101A31.A}
  - by: ranch
    submit_rfq: {id: r2, series: hogs_std, quantity: 10}
    expect:
      rejected: {reason: listed_as_standard, rule: 152A31.A}
  - by: ranch
    submit_rfq: {id: r3, series: lumber_std, quantity: 10}
    expect:
      rejected: {reason: listed_as_standard, rule: 201A31.A}
  # The style.
  - by: ranch
    submit_rfq: {id: r4, series: LEG27-20270205-230-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r5, series: HEG27-20270212-86-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r6, series: LBSH27-20270226-560-C-E, quantity: 10}
  # The strike.
  - by: ranch
    submit_rfq: {id: r7, series: LEG27-20270205-230.25-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r8, series: HEG27-20270212-86.25-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r9, series: LBSH27-20270226-561-C-A, quantity: 10}
  # The expiry.
  - by: ranch
    submit_rfq: {id: r10, series: LEG27-20270204-230-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r11, series: HEG27-20270211-86-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r12, series: LBSH27-20270225-560-C-A, quantity: 10}
  # The future.
  - by: ranch
    submit_rfq: {id: r13, series: LEJ27-20270205-230-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r14, series: HEJ27-20270212-86-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r15, series: LBSK27-20270226-560-C-A, quantity: 10}
  # Letter case and trailing zeros make no difference.
  - by: ranch
    submit_rfq: {id: r16, series: leg27-20270205-230.00-c-a, quantity: 10}
    expect:
      rejected: {reason: listed_as_standard}
