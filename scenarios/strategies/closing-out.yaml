name: Fewer than the minimum trade only if they close every small leg exactly
rules: [101A31.B]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: fence, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: fence, buyer: ranch, seller: mm1, quantity: 14, price: 0}
  - by: official
    record_trade: {id: t2, series: fence, buyer: mm2, seller: ranch, quantity: 10, price: 0}
  - by: ranch
    place_order: {id: a, series: fence, side: sell, quantity: 4, price: 1}
  # A trade in one leg means that the order no longer closes that leg.
  - by: official
    record_trade: {id: t3, series: call, buyer: mm2, seller: ranch, quantity: 10, price: 2}
    expect:
      order_cancelled: {id: a, series: fence, reason: below_minimum}
  - by: ranch
    place_order: {id: b, series: fence, side: sell, quantity: 4, price: 1}
    expect:
      rejected: {reason: below_minimum}
