name: A small order lives only while it closes its account's position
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
  # Long 4. An RFQ with no side may be for the 4; one to buy may not, nor one that overshoots.
  - by: ranch
    submit_rfq: {id: r2, series: call, quantity: 4}
  - by: ranch
    submit_rfq: {id: r3, series: call, quantity: 4, side: buy}
    expect:
      rejected: {reason: below_minimum}
  - by: ranch
    place_order: {id: o1, series: call, side: sell, quantity: 5, price: 3}
    expect:
      rejected: {reason: below_minimum}
  - by: ranch
    place_quote: {id: q1, series: call, bid: 1, bid_quantity: 10, ask: 3.5, ask_quantity: 4}
  - by: ranch
    place_order: {id: close, series: call, side: sell, quantity: 4, price: 3}
  # A reported trade changes the position, so both small offers go.
  - by: official
    record_trade: {id: t3, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
    expect:
      order_cancelled: [{quantity: 4, reason: below_minimum}, {quantity: 4, reason: below_minimum}]
    book: {call: {bids: [[1, 10]], asks: []}}
  # So does a bust.
  - by: official
    bust_trade: {trade: 3}
  - by: ranch
    place_order: {id: again, series: call, side: sell, quantity: 4, price: 3}
  - by: official
    bust_trade: {trade: 2}
    expect:
      order_cancelled: {id: again, reason: below_minimum}
    positions: {ranch: {call: 14}}
