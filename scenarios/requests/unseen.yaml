name: A limit is not in the depth, the indicative price or the count of responses
rules: [101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 70, side: buy, limit: 5.5}
    book: {call: {bids: [], asks: [], responses: 0}}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 4.45}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 30, price: 4.5}
    book: {call: {bids: [], responses: 2, indicative_price: null, indicative_quantity: 0}}
  # Offering less than was asked for does not get the responders the limit.
  - at: 09:05
    expect:
      trade:
        - {price: 4.45, quantity: 20, premium: 35600}
        - {price: 4.5, quantity: 30, premium: 54000}
