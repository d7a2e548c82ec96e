name: More RFQs, or more accounts, earn no more turns
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
accounts: {ranch: {owners: [smith]}, feedlot: {owners: [smith, jones]}}
risk_factors: {call: 1}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 20, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: r2, series: call, quantity: 20, side: buy, price: 2}
  - by: feedlot
    submit_rfq: {id: r3, series: call, quantity: 20, side: buy, price: 2}
  - by: fund
    submit_rfq: {id: r4, series: call, quantity: 60, side: buy, price: 2}
  - at: 08:41
    by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 60, price: 2}
  - at: 08:45
    positions: {fund: {call: 30}}
    limits: {smith: {LEG27: {net: 30}}}
