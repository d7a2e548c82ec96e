name: The flexible strike grid, from end to end
rules: [101A31.E, 152A31.E, 201A31.E]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: HEG27-20270120-0.25-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: HEG27-20270120-1000-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: LBSH27-20270120-1-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r4, series: LBSH27-20270120-10000-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r5, series: LEG27-20270120-0-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 101A31.E}
  - by: ranch
    submit_rfq: {id: r6, series: LEG27-20270120-230.125-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 101A31.E}
  - by: ranch
    submit_rfq: {id: r7, series: HEG27-20270120-85.1-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 152A31.E}
  - by: ranch
    submit_rfq: {id: r8, series: HEG27-20270120-1000.25-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 152A31.E}
  - by: ranch
    submit_rfq: {id: r9, series: LBSH27-20270120-0-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 201A31.E}
  - by: ranch
    submit_rfq: {id: r10, series: LBSH27-20270120-560.25-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 201A31.E}
  - by: ranch
    submit_rfq: {id: r11, series: LBSH27-20270120-10001-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_strike, rule: 201A31.E}
