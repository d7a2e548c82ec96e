name: A fill-or-kill order that the minimum would cut short changes nothing
rules: [101A31.B, 101A37]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 09:05
    by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 2}
  - by: mm2
    place_order: {id: o2, series: call, side: sell, quantity: 20, price: 2.1}
  # After the first ten, its remaining five would be cancelled.
  - by: fund
    place_order: {id: o3, series: call, side: buy, quantity: 15, price: 2.1, time_in_force: fok}
    expect:
      trade: []
      order_cancelled: {account: fund, quantity: 15, reason: unfilled}
    book: {call: {asks: [[2, 10], [2.1, 20]]}}
  - by: fund
    place_order: {id: o4, series: call, side: buy, quantity: 20, price: 2.1, time_in_force: fok}
    expect:
      trade: [{quantity: 10, price: 2}, {quantity: 10, price: 2.1}]
  - by: fund
    place_order: {id: o5, series: call, side: buy, quantity: 30, price: 2.1, time_in_force: ioc}
    expect:
      trade: {quantity: 10}
      order_cancelled: {account: fund, quantity: 20, reason: unfilled}
