name: Responses are other accounts' orders, by price and then time
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 20, side: buy, limit: 2.6}
  - by: ranch
    place_order: {id: own, series: call, side: sell, quantity: 10, price: 2.3}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  # This offer has an RFQ's priority, which does not count for a response.
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 10, side: sell, price: 2.5}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.4}
  - at: 09:05
    expect:
      trade:
        - {seller: mm2, price: 2.4, quantity: 10}
        - {seller: mm1, price: 2.5, quantity: 10}
    book: {call: {asks: [[2.3, 10], [2.5, 10]]}}
