name: An account may have only so many live orders and RFQs
date: 2027-01-12
settlements: {LEG27: 230}
venue: {max_live_orders: 2, max_live_rfqs: 1}
symbols:
  call: LEG27-20270120-231.25-C-E
  put: LEG27-20270120-228.75-P-A
  standard: LEG27-20270205-230-C-A
steps:
  - at: 08:30
    by: fund
    place_order: {id: a, series: standard, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: b, series: standard, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: too_many_orders}
  - by: fund
    cancel_order: {id: a}
  - by: fund
    place_order: {id: o2, series: standard, side: buy, quantity: 1, price: 1}
  - by: fund
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: fund
    submit_rfq: {id: r2, series: put, quantity: 10}
    expect:
      rejected: {reason: too_many_rfqs}
