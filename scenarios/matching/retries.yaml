name: An id lasts a trading day, and a request id to the end of the next business day
date: 2027-01-15
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, standard: LEG27-20270205-230-C-A}
steps:
  # A refused command uses up no id.
  - at: 09:00
    by: fund
    place_order: {id: a, series: standard, side: buy, quantity: 1, price: 1.01}
    expect:
      rejected: {reason: invalid_price}
  - by: fund
    place_order: {id: a, series: standard, side: buy, quantity: 1, price: 1}
  - by: mm1
    place_order: {id: a, series: standard, side: sell, quantity: 1, price: 1}
    expect:
      trade: {quantity: 1}
  - by: mm1
    place_order: {id: a, series: standard, side: sell, quantity: 1, price: 1}
    expect:
      order_accepted: []
      trade: []
  - by: mm1
    submit_rfq: {id: a, series: call, quantity: 10}
    expect:
      rejected: {reason: duplicate_id}
  - by: fund
    place_order: {id: b, series: standard, side: buy, quantity: 1, price: 1, request_id: once}
  - by: fund
    cancel_order: {id: b, request_id: once}
    expect:
      rejected: {reason: duplicate_id}
  # Monday was a holiday.
  - at: 2027-01-19 09:00
    by: fund
    place_order: {id: b, series: standard, side: buy, quantity: 1, price: 1, request_id: once}
    expect:
      order_accepted: []
  - by: fund
    place_order: {id: a, series: standard, side: buy, quantity: 2, price: 1}
    expect:
      order_accepted: {quantity: 2}
  - at: 2027-01-20 09:00
    by: fund
    place_order: {id: b, series: standard, side: buy, quantity: 1, price: 1, request_id: once}
    expect:
      order_accepted: {id: b}
