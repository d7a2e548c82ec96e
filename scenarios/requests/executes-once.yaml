name: An RFQ has a price, or orders, or a limit, and it executes once
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: priced
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, price: 2}
  - by: priced
    execute_rfq: {id: r, side: buy, limit: 2.5}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: ordered
    submit_rfq: {id: r, series: call, quantity: 10}
  - by: ordered
    place_order: {id: a, series: call, side: buy, quantity: 10, price: 2, rfq: r}
  - by: ordered
    execute_rfq: {id: r, side: buy, limit: 2.5}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
  - by: ranch
    place_order: {id: a, series: call, side: buy, quantity: 10, price: 2, rfq: r}
    expect:
      rejected: {reason: exceeds_rfq, field: rfq}
  # A limit that gets nothing has still executed.
  - at: 09:05
    expect:
      order_cancelled: {account: ranch, quantity: 10, reason: unfilled}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  - by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.5}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: ranch
    execute_rfq: {id: other, side: buy, limit: 2.5}
    expect:
      rejected: {reason: unknown_rfq}
