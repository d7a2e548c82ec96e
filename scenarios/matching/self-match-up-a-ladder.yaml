name: In an interval, each higher bid cancels the next of the account's own offers
rules: [101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: mm1
    place_order: {id: low, series: call, side: sell, quantity: 10, price: 2}
  - by: mm1
    place_order: {id: middle, series: call, side: sell, quantity: 10, price: 2.2}
  - by: mm1
    place_order: {id: high, series: call, side: sell, quantity: 10, price: 2.4}
  - by: mm1
    place_order: {id: b1, series: call, side: buy, quantity: 10, price: 2}
    expect:
      order_cancelled: {id: low, reason: self_match}
  - by: mm1
    place_order: {id: b2, series: call, side: buy, quantity: 10, price: 2.2}
    expect:
      order_cancelled: {id: middle, reason: self_match}
  - at: 09:05
    expect:
      trade: []
