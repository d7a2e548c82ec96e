name: When the first Friday is a holiday, cattle options expire on the Thursday
rules: [101A01.I, 101A31.I]
date: 2026-03-23
settlements: {LEJ26: 230, LEM26: 228}
steps:
  - at: 09:00
    strikes: {LEJ26-20260402: {count: 49}, LEJ26-20260403: {count: 0}}
  - by: ranch
    submit_rfq: {id: r1, series: LEJ26-20260402-230.25-C-A, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: LEJ26-20260403-230.25-C-A, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry, rule: 101A31.I}
  - by: ranch
    submit_rfq: {id: r3, series: LEJ26-20260406-230.25-C-A, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry, rule: 101A31.I}
  # The monthly option takes that week, so the three weeklies pass over it.
  - strikes:
      LEJ26-20260327: {count: 49}
      LEM26-20260402: {count: 0}
      LEM26-20260410: {count: 49}
      LEM26-20260417: {count: 49}
      LEM26-20260424: {count: 0}
