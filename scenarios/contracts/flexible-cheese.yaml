name: A venue can turn on flexible options for a dairy product
date: 2027-01-12
settlements: {CSCG27: 170, DYG27: 60}
venue: {products: {CSC: {flexible: {permitted: true, minimum: 5, interval_seconds: 60}}}}
symbols: {flex: CSCG27-20270120-170-C-E}
steps:
  - at: 09:14:59
    by: dairy
    submit_rfq: {id: r1, series: flex, quantity: 5, side: buy, price: 2}
    expect:
      rfq_queued: {account: dairy}
  - at: 09:15
    by: mm1
    place_order: {id: o1, series: flex, side: sell, quantity: 5, price: 2}
  - at: 09:16
    expect:
      trade: {quantity: 5, premium: 2000}
  - by: dairy
    submit_rfq: {id: r2, series: DYG27-20270120-60-C-E, quantity: 10}
    expect:
      rejected: {reason: flex_not_permitted}
