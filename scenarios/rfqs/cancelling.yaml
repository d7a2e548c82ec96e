name: Cancelling an RFQ takes its orders with it, and the interval runs on
rules: [101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-228.75-P-A}
steps:
  - at: 08:35
    by: fund
    submit_rfq: {id: queued, series: put, quantity: 10}
  - by: fund
    cancel_rfq: {id: queued}
  - at: 08:40
    expect:
      interval_started: []
  - at: 09:00
    by: ranch
    submit_rfq: {id: ask, series: call, quantity: 20}
  - by: ranch
    place_order: {id: carried, series: call, side: buy, quantity: 20, price: 2.5, rfq: ask}
  - by: ranch
    place_order: {id: o1, series: call, side: buy, quantity: 10, price: 2.4}
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 10, price: 2.4}
  - at: 09:01
    by: fund
    cancel_rfq: {id: ask}
    expect:
      rejected: {reason: unknown_rfq}
  - by: ranch
    cancel_rfq: {id: ask}
    expect:
      rfq_cancelled: {id: ask, reason: requested}
      order_cancelled: {id: carried}
  - by: ranch
    place_order: {id: o3, series: call, side: buy, quantity: 10, price: 2.5, rfq: ask}
    expect:
      rejected: {reason: unknown_rfq}
  - at: 09:05
    expect:
      interval_ended: {series: call}
      trade: {quantity: 10, price: 2.4}
