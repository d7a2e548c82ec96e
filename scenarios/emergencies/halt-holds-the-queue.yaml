name: Queued RFQs wait out a halt, and keep their order
rules: [101A34, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-228.75-P-A}
steps:
  - at: 08:31
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: fund
    submit_rfq: {id: r2, series: put, quantity: 10}
  - at: 08:35
    by: official
    halt: {product: LE}
  - at: 08:50
    expect:
      rfq_accepted: []
  - by: official
    resume: {product: LE}
    expect:
      rfq_accepted: [{account: ranch}, {account: fund}]
      interval_started: [{ends_at: 08:55}, {ends_at: 08:55}]
