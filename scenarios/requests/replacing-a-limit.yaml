name: A limit may be replaced until the interval ends
rules: [101A35, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 30, side: buy, limit: 2.4}
    expect:
      rfq_limit_set: {account: ranch, id: r, side: buy, limit: 2.4}
      order_accepted: []
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 2.5}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 2.6}
  - by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.6}
  # The RFQ stated its side, so its limit cannot take the other.
  - by: ranch
    execute_rfq: {id: r, side: sell, limit: 2.6}
    expect:
      rejected: {reason: exceeds_rfq, field: side}
  - at: 09:04:59.999
    by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.55}
    expect:
      trade: []
  # The request is an ordinary order under the RFQ's id, for the RFQ's whole quantity.
  - at: 09:05
    expect:
      order_accepted: {account: ranch, id: r, quantity: 30, price: 2.55, time_in_force: ioc}
      trade: {price: 2.5, quantity: 20, buyer: ranch, seller: mm1, buy_id: r}
      order_cancelled: {account: ranch, id: r, quantity: 10, reason: unfilled}
    book: {call: {bids: [], asks: [[2.6, 20]]}}
