name: A listing cancels the RFQs and orders of a running interval
rules: [101A31.A, 101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-260-C-A}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: ask, series: call, quantity: 10, side: buy, price: 1}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 1}
  - at: 09:02
    by: official
    list_series: {series: call}
    expect:
      series_converted: {series: call}
      rfq_cancelled: {id: ask, reason: series_converted}
      order_cancelled: [{reason: series_converted}, {reason: series_converted}]
      trade: []
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o3, series: call, side: buy, quantity: 1, price: 1}
    expect:
      trade: {quantity: 1}
  - at: 09:05
    expect:
      interval_ended: []
