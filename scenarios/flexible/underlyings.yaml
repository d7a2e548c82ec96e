name: Any future that is trading today, and no other
rules: [101A31.D, 152A31.D, 201A31.D]
date: 2027-01-12
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: LEM28-20270120-200-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: HEM28-20270120-200-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: LBSF28-20270120-200-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r4, series: LEQ28-20270120-200-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying, rule: 101A31.D}
  - by: ranch
    submit_rfq: {id: r5, series: HEN28-20270120-200-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying, rule: 152A31.D}
  - by: ranch
    submit_rfq: {id: r6, series: LBSH28-20270120-200-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying, rule: 201A31.D}
  - by: ranch
    submit_rfq: {id: r7, series: LEZ26-20270120-200-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying, rule: 101A31.D}
  # January lumber still trades, but the last day for its options is past.
  - by: ranch
    submit_rfq: {id: r8, series: LBSF27-20270114-561-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry, rule: 201A31.I}
  # It ends on the 15th, and another month takes its place.
  - at: 2027-01-15 09:30
    by: ranch
    submit_rfq: {id: r9, series: LBSH28-20270120-561-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying}
  - at: 2027-01-19 09:30
    by: ranch
    submit_rfq: {id: r10, series: LBSH28-20270120-561-C-E, quantity: 10}
