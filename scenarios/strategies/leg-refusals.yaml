name: Each flexible leg is checked as if it were requested alone
rules: [101A31.A, 101A34]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: "B1:LEJ27-20270312-225.1-P-E_S1:LEJ27-20270312-240-C-E", quantity: 10}
    expect:
      rejected: {reason: invalid_strike}
  - by: ranch
    submit_rfq: {id: r, series: "B1:LEJ27-20270312-225-P-E_S21:LEJ27-20270312-240-C-E", quantity: 10}
    expect:
      rejected: {reason: invalid_strategy}
  - by: ranch
    submit_rfq: {id: r, series: "B1:LEJ27-20270312-225-P-E", quantity: 10}
    expect:
      rejected: {reason: invalid_strategy}
  - by: ranch
    submit_rfq: {id: r, series: "B1:LEJ27-20270312-225-P-E_B0.35:LEJ27@232.01", quantity: 10}
    expect:
      rejected: {reason: invalid_price}
  - at: 12:40
    by: ranch
    submit_rfq: {id: r, series: fence, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed}
      interval_started: []
