name: The bells follow Chicago's clock when it changes
rules: [60A00, 101A34]
date: 2027-03-12
settlements: {LEJ27: 230}
symbols: {call: LEJ27-20270317-231.25-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 08:40
    expect:
      rfq_accepted: {time: 2027-03-12T14:40Z}
  - at: 2027-03-15 08:00
    by: ranch
    submit_rfq: {id: r2, series: call, quantity: 10}
  - at: 08:40
    expect:
      rfq_accepted: {time: 2027-03-15T13:40Z}
      interval_started: {ends_at: 08:45}
