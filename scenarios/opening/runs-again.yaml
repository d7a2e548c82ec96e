name: When cancelled remainders leave the book crossed, the opening runs again
rules: [101A36, 101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: a
    place_order: {id: o1, series: call, side: buy, quantity: 15, price: 2.6}
  - by: b
    place_order: {id: o2, series: call, side: buy, quantity: 15, price: 2.6}
  - by: c
    place_order: {id: o3, series: call, side: buy, quantity: 10, price: 2.4}
  - by: x
    place_order: {id: o4, series: call, side: sell, quantity: 10, price: 2.2}
  - by: y
    place_order: {id: o5, series: call, side: sell, quantity: 10, price: 2.2}
  - by: z
    place_order: {id: o6, series: call, side: sell, quantity: 10, price: 2.2}
  - at: 09:05
    expect:
      trade:
        - {price: 2.6, quantity: 10, buyer: a, seller: x}
        - {price: 2.6, quantity: 10, buyer: b, seller: y}
        - {price: 2.4, quantity: 10, buyer: c, seller: z}
      order_cancelled: [{account: a, quantity: 5}, {account: b, quantity: 5}]
    book: {call: {bids: [], asks: []}}
