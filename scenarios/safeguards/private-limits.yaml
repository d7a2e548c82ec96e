name: A private limit is held to the band when it is set
date: 2027-01-12
venue: {safeguards: true}
settlements: {LEJ27: 232}
symbols: {put: LEJ27-20270312-228-P-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: put, quantity: 10, side: buy, limit: 45}
    expect:
      rejected: {reason: needs_confirmation, field: limit}
  - by: ranch
    submit_rfq: {id: r1, series: put, quantity: 10, side: buy}
  - by: ranch
    execute_rfq: {id: r1, side: buy, limit: 45}
    expect:
      rejected: {reason: needs_confirmation, field: limit}
  - by: ranch
    execute_rfq: {id: r1, side: buy, limit: 45, confirm: true}
  - by: mm1
    place_order: {id: a, series: put, side: sell, quantity: 10, price: 4.5}
  - at: 09:05
    expect:
      trade: {price: 4.5, quantity: 10}
