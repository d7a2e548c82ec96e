name: Limits and earlier visible orders go first, and the auction follows
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: early
    submit_rfq: {id: r, series: call, quantity: 30, side: buy, price: 2.5}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.7}
  - by: late
    submit_rfq: {id: r, series: call, quantity: 20, side: buy, price: 3}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.4}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.6}
  - by: mm3
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.8}
  # The last RFQ ranks below the limit, so it meets what is left at the auction's single price.
  - at: 09:05
    expect:
      trade:
        - {buyer: early, seller: mm1, price: 2.4, quantity: 10}
        - {buyer: ranch, seller: mm2, price: 2.6, quantity: 10}
        - {buyer: late, seller: mm3, price: 3, quantity: 10}
    book: {call: {bids: [[3, 10], [2.5, 20]], asks: []}}
