name: The minimum is ten over the smallest flexible ratio, also in an allocation
rules: [101A31.B]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  ratio: B2:LEJ27-20270312-225-P-E_S3:LEJ27-20270312-240-C-E
  mixed: B5:LEJ27-20270312-225-P-E_S1:LEJ27-20270402-240-C-A
steps:
  # The listed leg has no minimum, so two of this strategy are enough.
  - at: 09:00
    by: fund
    submit_rfq: {id: r, series: mixed, quantity: 1}
    expect:
      rejected: {reason: below_minimum}
  - by: fund
    submit_rfq: {id: r, series: mixed, quantity: 2}
  - by: ranch
    submit_rfq: {id: r, series: ratio, quantity: 4}
    expect:
      rejected: {reason: below_minimum, rule: 101A31.B}
  - by: ranch
    submit_rfq: {id: r, series: ratio, quantity: 12, side: buy, limit: 0}
  - by: mm1
    place_order: {id: a, series: ratio, side: sell, quantity: 10, price: -1}
  - by: mm2
    place_order: {id: a, series: ratio, side: sell, quantity: 10, price: -0.5}
  - at: 09:05
    expect:
      strategy_trade: [{seller: mm1, quantity: 7}, {seller: mm2, quantity: 5}]
    positions: {ranch: {put: 24, call: -36}}
