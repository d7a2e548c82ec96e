name: A venue sets its own closures, early closes and last trading days
rules: [101A01.A, 152A01.I]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85}
venue:
  calendar: {closed: [2027-01-13], open: [2027-01-18], early_closes: {2027-01-14: 11:00}}
  products: {HE: {last_trading_days: {future: {2027-02: 2027-02-10}}}}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: LEG27-20270113-231.25-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry}
  - by: ranch
    submit_rfq: {id: r2, series: LEG27-20270118-231.25-C-E, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: HEG27-20270211-85.25-C-E, quantity: 10}
    expect:
      rejected: {reason: invalid_expiry}
    strikes: {HEG27-20270210: {lowest: 62}, HEG27-20270212: {count: 0}}
  - at: 2027-01-13 09:00
    by: ranch
    submit_rfq: {id: r4, series: call, quantity: 10}
    expect:
      rejected: {reason: market_closed}
  - at: 2027-01-14 10:29:59
    by: ranch
    submit_rfq: {id: r5, series: call, quantity: 10}
  - at: 10:30
    by: fund
    submit_rfq: {id: r6, series: call, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed}
  - at: 2027-01-18 09:00
    by: ranch
    submit_rfq: {id: r7, series: call, quantity: 10}
