name: A strategy trades by voice, and busting any leg busts the whole fill
rules: [101A37]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
  hedged: B1:LEJ27-20270312-225-P-E_B0.35:LEJ27@232
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: fence, quantity: 10}
  - by: fund
    submit_rfq: {id: r1, series: hedged, quantity: 10}
  - at: 09:10
    by: ranch
    report_trade: {id: v, series: fence, side: buy, counterparty: mm1, quantity: 10, price: -0.2}
  - by: mm1
    report_trade: {id: v, series: fence, side: sell, counterparty: ranch, quantity: 10, price: -0.2}
    expect:
      strategy_trade: {price: -0.2, source: report, trades: [1, 2]}
  - by: official
    record_trade: {id: t, series: hedged, buyer: fund, seller: mm2, quantity: 20, price: 3}
    positions: {fund: {put: 20, LEJ27: 7}}
  - by: official
    bust_trade: {trade: 2}
    expect:
      strategy_trade_busted: {series: fence}
      trade_busted: [{trade: 1}, {trade: 2}]
    positions: {ranch: {put: 0, call: 0}, mm1: {put: 0, call: 0}}
  - by: official
    bust_trade: {trade: 1}
    expect:
      rejected: {reason: unknown_trade}
  - by: official
    bust_trade: {trade: 3}
    positions: {fund: {put: 0, LEJ27: 0}, mm2: {put: 0, LEJ27: 0}}
