name: Two limits never trade with each other, and neither rests
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 3}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 10, side: sell, limit: 2}
  - at: 09:05
    expect:
      trade: []
      order_cancelled:
        - {account: ranch, reason: unfilled}
        - {account: fund, reason: unfilled}
    book: {call: {bids: [], asks: []}}
