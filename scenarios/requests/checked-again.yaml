name: A limit that fails its checks at the signal cancels its RFQ
rules: [101A01.F, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 6299}
  - at: 09:05
    expect:
      rfq_cancelled: {account: ranch, reason: position_limit}
      trade: {buyer: fund, quantity: 10}
