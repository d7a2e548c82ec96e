name: Only a series' own equals are accepted for its opening
rules: [101A36]
date: 2027-01-12
venue: {acceptance: official}
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-231.25-P-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: farm
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: fund
    submit_rfq: {id: r1, series: put, quantity: 10}
  - at: 08:35
    by: packer
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 08:40
    by: official
    accept_rfq: {account: farm, id: r1}
  - at: 08:45
    expect:
      rfq_accepted: {account: ranch, official: automatic}
      interval_ended: {series: call}
