name: A price is a multiple of the tick that the legs' prices can add up to
rules: [101A01.C]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
  strangle: B1:LEJ27-20270312-225-P-E_B1:LEJ27-20270312-240-C-E
  both: B2:LEJ27-20270312-225-P-E_B3:LEJ27-20270312-240-C-E
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: fence, quantity: 10, side: buy, limit: 0.0125}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r1, series: fence, quantity: 10, side: buy, limit: -3}
  # With every leg bought, the lowest price is one tick for each contract.
  - by: ranch
    submit_rfq: {id: r2, series: strangle, quantity: 10, side: buy, limit: 0}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r2, series: strangle, quantity: 10, side: buy, limit: 0.025}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r2, series: strangle, quantity: 10, side: buy, limit: 0.05}
  # Two puts and three calls make five ticks or seven, and never six.
  - by: ranch
    submit_rfq: {id: r3, series: both, quantity: 10, side: buy, limit: 0.15}
    expect:
      rejected: {reason: invalid_price}
  - by: ranch
    submit_rfq: {id: r3, series: both, quantity: 10, side: buy, limit: 0.175}
  - by: mm1
    place_order: {id: a, series: both, side: sell, quantity: 10, price: 0.175}
  - at: 09:05
    expect:
      trade: [{price: 0.05, quantity: 20}, {price: 0.025, quantity: 30}]
