name: An official can stop one account, which keeps its right to exercise
date: 2027-01-12
settlements: {LEG27: 230}
symbols:
  call: LEG27-20270120-231.25-C-E
  put: LEG27-20270120-228.75-P-A
  standard: LEG27-20270205-230-C-A
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 5, price: 2}
  - by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 2}
  - by: ranch
    report_trade: {id: v1, series: standard, side: buy, counterparty: mm1, quantity: 1, price: 2}
  - by: official
    suspend_account: {account: ranch}
    expect:
      order_cancelled: {account: ranch, reason: account_suspended}
      rfq_cancelled: {account: ranch, reason: account_suspended}
  - by: ranch
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: account_suspended}
  - by: ranch
    submit_rfq: {id: r2, series: put, quantity: 10}
    expect:
      rejected: {reason: account_suspended}
  - by: official
    record_trade: {id: t2, series: standard, buyer: ranch, seller: mm1, quantity: 1, price: 2}
    expect:
      rejected: {reason: account_suspended}
  - by: mm1
    report_trade: {id: v2, series: standard, side: sell, counterparty: ranch, quantity: 1, price: 2}
    expect:
      trade: []
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 1}
  - by: official
    reinstate_account: {account: ranch}
  - by: ranch
    place_order: {id: o2, series: standard, side: buy, quantity: 1, price: 1}
