name: A limit meets the checks of an order when it is set
rules: [101A01.C, 101A01.F, 101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.51}
    expect:
      rejected: {reason: invalid_price, field: limit}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 9, side: buy, limit: 2.5}
    expect:
      rejected: {reason: below_minimum}
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 6299}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
    expect:
      rejected: {reason: position_limit}
      interval_started: []
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 10}
  - by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.5}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    execute_rfq: {id: r, side: sell, limit: 2.5}
    expect:
      rfq_limit_set: {side: sell}
