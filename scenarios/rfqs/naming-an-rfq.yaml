name: An order carries an RFQ's priority only within that RFQ's terms
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-228.75-P-A}
steps:
  - at: 08:35
    by: ranch
    submit_rfq: {id: ask, series: call, quantity: 30, side: buy}
  - at: 08:40
    by: ranch
    submit_rfq: {id: other, series: put, quantity: 10}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 10, price: 2, rfq: ask}
    expect:
      rejected: {reason: unknown_rfq}
  - by: ranch
    place_order: {id: o2, series: call, side: buy, quantity: 10, price: 2, rfq: other}
    expect:
      rejected: {reason: unknown_rfq}
  - by: ranch
    place_order: {id: o3, series: call, side: sell, quantity: 10, price: 3, rfq: ask}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: ranch
    place_order: {id: part, series: call, side: buy, quantity: 20, price: 2, rfq: ask}
  - by: ranch
    place_order: {id: o4, series: call, side: buy, quantity: 11, price: 2, rfq: ask}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: ranch
    place_order: {id: o5, series: call, side: buy, quantity: 10, price: 2, rfq: ask}
  - by: ranch
    amend_order: {id: part, quantity: 21}
    expect:
      rejected: {reason: exceeds_rfq}
  - by: fund
    place_order: {id: better, series: call, side: buy, quantity: 10, price: 2.1}
  - by: mm1
    place_order: {id: o6, series: call, side: sell, quantity: 10, price: 2}
  # Price comes before priority.
  - at: 08:45
    expect:
      trade: {buyer: fund, quantity: 10}
  # Once the series is open, an amended order is an ordinary one.
  - by: packer
    place_order: {id: o7, series: call, side: buy, quantity: 10, price: 2}
  - by: ranch
    amend_order: {id: part, quantity: 50}
  - by: mm1
    place_order: {id: o8, series: call, side: sell, quantity: 30, price: 2}
    expect:
      trade: [{buyer: ranch}, {buyer: packer}, {buy_id: part}]
