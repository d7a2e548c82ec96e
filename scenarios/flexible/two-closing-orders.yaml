name: Of two orders that each close a position, only the first trades
rules: [101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 14, price: 2}
  - by: official
    record_trade: {id: t2, series: call, buyer: fund, seller: ranch, quantity: 10, price: 2}
  - by: ranch
    place_order: {id: first, series: call, side: sell, quantity: 4, price: 2}
  - by: ranch
    place_order: {id: second, series: call, side: sell, quantity: 4, price: 2.1}
  - by: mm2
    place_order: {id: o1, series: call, side: buy, quantity: 20, price: 2.1}
    expect:
      trade: {quantity: 4, price: 2}
      order_cancelled: {id: second, reason: below_minimum}
    positions: {ranch: {call: 0}}
    book: {call: {bids: [[2.1, 16]], asks: []}}
