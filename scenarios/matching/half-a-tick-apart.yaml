name: A bid of half a tick does not reach an offer of one tick
rules: [101A01.C, 101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-260-C-E, standard: LEG27-20270205-254-C-A}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 0.0125}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 0.025}
  # Nor do an account's own orders cross at those prices.
  - by: mm1
    place_order: {id: o2, series: call, side: buy, quantity: 10, price: 0.0125}
    expect:
      order_cancelled: []
    book: {call: {indicative_price: null, responses: 1}}
  - by: mm1
    place_order: {id: o3, series: call, side: buy, quantity: 10, price: 0.025}
    expect:
      order_cancelled: {id: o1, reason: self_match}
  - by: mm1
    place_order: {id: o4, series: call, side: sell, quantity: 10, price: 0.025}
    expect:
      order_cancelled: {id: o3, reason: self_match}
  - at: 09:05
    expect:
      trade: []
    book: {call: {bids: [[0.0125, 20]], asks: [[0.025, 10]]}}
  - by: mm1
    place_order: {id: o5, series: standard, side: sell, quantity: 5, price: 0.025}
  - by: fund
    place_order: {id: o6, series: standard, side: buy, quantity: 5, price: 0.0125, post_only: true}
    expect:
      trade: []
  - by: mm1
    cancel_order: {id: o5}
  - by: mm2
    place_order: {id: o7, series: standard, side: buy, quantity: 5, price: 0.025}
  # This could fill whole only by reaching half a tick past its limit.
  - by: packer
    place_order: {id: o8, series: standard, side: sell, quantity: 10, price: 0.025, time_in_force: fok}
    expect:
      trade: []
      order_cancelled: {id: o8, quantity: 10, reason: unfilled}
