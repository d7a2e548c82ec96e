name: A leg that becomes standard cancels the strategy's RFQs and orders
rules: [101A31.A]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  far_call: LEJ27-20270402-270-C-A
  wide: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270402-270-C-A
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: wide, quantity: 10, side: buy, limit: 3}
  - by: mm1
    place_order: {id: a, series: wide, side: sell, quantity: 10, price: 3}
  - at: 09:02
    by: official
    list_series: {series: far_call}
    expect:
      series_converted: {series: far_call}
      rfq_cancelled: {series: wide, reason: series_converted}
      order_cancelled: {series: wide, reason: series_converted}
  - at: 09:03
    by: ranch
    submit_rfq: {id: r2, series: wide, quantity: 10, side: buy, limit: 3}
    expect:
      interval_started: {series: wide, ends_at: 09:08}
  - by: mm1
    place_order: {id: b, series: wide, side: sell, quantity: 10, price: 3}
  - at: 09:08
    expect:
      interval_ended: [{series: put}, {series: wide}]
      strategy_trade: {price: 3, quantity: 10}
