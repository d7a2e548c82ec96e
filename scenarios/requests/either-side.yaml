name: An RFQ with no side chooses one when it sets its limit
rules: [101A34, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 10}
  - by: mm1
    place_quote: {id: q, series: call, bid: 2.4, bid_quantity: 10, ask: 2.6, ask_quantity: 10}
  - by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.6}
  - by: ranch
    execute_rfq: {id: r, side: sell, limit: 2}
  - at: 09:05
    expect:
      trade: {price: 2.4, quantity: 10, buyer: mm1, seller: ranch}
