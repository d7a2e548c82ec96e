name: An amendment's quantity is the new total, fills included
rules: [101A37, 101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 09:05
    by: mm1
    place_order: {id: offer, series: call, side: sell, quantity: 50, price: 2}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 20, price: 2}
  - by: mm1
    amend_order: {id: offer, quantity: 29}
    expect:
      rejected: {reason: below_minimum}
  - by: mm1
    amend_order: {id: offer, quantity: 30}
    expect:
      order_amended: {quantity: 30, remaining: 10}
  - by: mm1
    amend_order: {id: offer, quantity: 20}
    expect:
      order_cancelled: {id: offer, quantity: 10}
  # Away and back again loses the place.
  - by: a
    place_order: {id: bid, series: call, side: buy, quantity: 10, price: 1.5}
  - by: b
    place_order: {id: bid, series: call, side: buy, quantity: 10, price: 1.5}
  - by: a
    amend_order: {id: bid, price: 1.4}
  - by: a
    amend_order: {id: bid, price: 1.5}
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 10, price: 1.5}
    expect:
      trade: {buyer: b}
