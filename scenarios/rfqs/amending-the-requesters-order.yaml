name: An amended order keeps its RFQ's priority in the interval, and loses it once the series is open
rules: [101A35, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 30, side: buy, price: 2}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 10, price: 2.1}
  - by: ranch
    amend_order: {id: r1, price: 2.1}
    expect:
      order_amended: {rfq: 1}
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 10, price: 2.1}
  - at: 09:05
    expect:
      trade: {buyer: ranch, quantity: 10}
  - by: ranch
    amend_order: {id: r1, price: 2}
    expect:
      order_amended: {rfq: null}
  - by: ranch
    cancel_rfq: {id: r1}
    expect:
      order_cancelled: []
