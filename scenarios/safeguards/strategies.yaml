name: A strategy is held to the sum of its legs' bands, and its hedge to the last settlement
date: 2027-01-12
venue: {safeguards: true}
settlements: {LEJ27: 232}
symbols:
  fence: B1:LEJ27-20270402-228-P-A_S1:LEJ27-20270402-240-C-A
  hedged: B1:LEJ27-20270402-228-P-A_B0.35:LEJ27@232
  slipped: B1:LEJ27-20270402-228-P-A_B0.35:LEJ27@322
steps:
  - at: 09:00
    by: ranch
    place_order: {id: a, series: fence, side: buy, quantity: 10, price: 1.25}
  - by: ranch
    place_order: {id: b, series: fence, side: buy, quantity: 10, price: 25}
    expect:
      rejected: {reason: needs_confirmation, field: price}
  - by: mm1
    place_order: {id: c, series: fence, side: sell, quantity: 10, price: -25}
    expect:
      rejected: {reason: needs_confirmation, field: price}
  # The call that is sold cannot be worth more than the future.
  - by: mm1
    place_order: {id: c, series: fence, side: sell, quantity: 10, price: -232.025, confirm: true}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    place_order: {id: c, series: fence, side: buy, quantity: 10, price: -232.025, confirm: true}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    place_order: {id: d, series: hedged, side: buy, quantity: 10, price: 5}
  - by: ranch
    submit_rfq: {id: r1, series: slipped, quantity: 10}
    expect:
      rejected: {reason: needs_confirmation, field: series}
  - by: ranch
    place_order: &order {id: e, series: slipped, side: buy, quantity: 10, price: 5}
    expect:
      rejected: {reason: needs_confirmation, field: series}
  - by: ranch
    place_order: {<<: *order, confirm: true}
  - by: mm1
    place_quote: {id: q, series: slipped, ask: 5, ask_quantity: 10}
    expect:
      rejected: {reason: needs_confirmation}
