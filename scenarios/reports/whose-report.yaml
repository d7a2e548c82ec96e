name: A reported trade names each side's report, and a bust brings back the last price
rules: [101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A, put: LEG27-20270205-230-P-A}
steps:
  - at: 08:35
    by: ranch
    report_trade: {id: b1, series: call, side: buy, counterparty: mm1, quantity: 5, price: 2}
  - by: ranch
    report_trade: {id: b2, series: call, side: buy, counterparty: mm1, quantity: 5, price: 2}
  # Both wait through the opening of the RFQ window, and the earlier is matched first.
  - at: 08:41
    by: mm1
    report_trade: {id: s1, series: call, side: sell, counterparty: ranch, quantity: 5, price: 2}
    expect:
      # The trade was agreed by 08:35, so this confirmation is six minutes after it.
      report_flagged: {id: s1, flag: late}
      trade: {trade: 1, buy_id: b1, sell_id: s1}
  - by: mm1
    report_trade: {id: s2, series: put, side: sell, counterparty: fund, quantity: 5, price: 4}
  - by: fund
    report_trade: {id: b3, series: put, side: buy, counterparty: mm1, quantity: 5, price: 4}
    expect:
      trade: {trade: 2, buy_id: b3, sell_id: s2}
  - by: official
    record_trade: {id: t1, series: call, buyer: fund, seller: mm1, quantity: 5, price: 3}
    series: {call: {last_price: 3}}
  - by: official
    bust_trade: {trade: 3}
    series: {call: {last_price: 2}, put: {last_price: 4}}
