name: Downtime is a halt, so responders get five live minutes
rules: [101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 2}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 2}
  - at: 09:04
    venue_stopped: {}
  - at: 09:30
    venue_started: {}
    expect:
      trade: []
  - at: 09:30:59.999
    expect:
      trade: []
  - at: 09:31
    expect:
      trade: {quantity: 10}
