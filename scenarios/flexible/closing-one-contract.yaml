name: The last contract of a position may be closed out, and only while it is held
rules: [101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 11}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 11, price: 2}
  - by: official
    record_trade: {id: t2, series: call, buyer: mm1, seller: ranch, quantity: 10, price: 2}
  # With no side, a request is taken to be the one that closes.
  - by: ranch
    submit_rfq: {id: r2, series: call, quantity: 1}
  - by: mm1
    submit_rfq: {id: r3, series: call, quantity: 1}
  - by: ranch
    place_order: {id: o1, series: call, side: sell, quantity: 1, price: 3}
  - by: mm1
    place_order: {id: o2, series: call, side: buy, quantity: 1, price: 1}
  - by: mm1
    cancel_order: {id: o2}
  - by: official
    record_trade: {id: t3, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
    expect:
      order_cancelled: {id: o1, quantity: 1, reason: below_minimum}
