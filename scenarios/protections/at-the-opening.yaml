name: Protection that trips in one opening pulls the quote from the next
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-228.75-P-A}
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 10, max_quantity: 15}
  - by: ranch
    submit_rfq: {id: r1, series: call, quantity: 20, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: r2, series: put, quantity: 20, side: buy, price: 2}
  - by: mm1
    place_quote: {id: q1, series: call, bid: 1, bid_quantity: 20, ask: 2, ask_quantity: 20}
  - by: mm1
    place_quote: {id: q2, series: put, bid: 1, bid_quantity: 20, ask: 2, ask_quantity: 20}
  - at: 09:05
    expect:
      trade: {series: call, quantity: 20}
      protection_tripped: {account: mm1}
    book: {put: {bids: [[2, 20]], asks: []}}
