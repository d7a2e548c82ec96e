name: Each refusal gives its reason, its rule, and what would be valid
rules: [101A31.B, 101A31.E, 101A31.I]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 5}
    expect:
      rejected: {reason: below_minimum, rule: 101A31.B}
  - by: ranch
    submit_rfq: {id: r2, series: LEG27-20270120-231.1-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 101A31.E}
  - by: ranch
    submit_rfq: {id: r3, series: LEG27-20270219-231.25-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry, rule: 101A31.I}
  - at: 12:45
    by: ranch
    submit_rfq: {id: r4, series: call, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed, rule: 101A34}
