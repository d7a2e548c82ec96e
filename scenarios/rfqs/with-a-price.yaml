name: An RFQ with a price stands or falls with its order
rules: [101A34, 101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {call: 1}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 6301, side: buy, price: 2}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    submit_rfq: {id: hedge, series: call, quantity: 100, side: buy, price: 2}
    expect:
      rfq_queued: {id: hedge}
      order_accepted: []
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 6201}
  - at: 08:40
    expect:
      rfq_cancelled: {id: hedge, reason: position_limit}
      rfq_accepted: []
      interval_started: []
  # With no price there is no order to refuse.
  - by: ranch
    submit_rfq: {id: r2, series: call, quantity: 100, side: buy}
    expect:
      interval_started: {series: call}
