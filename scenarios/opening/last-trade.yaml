name: With no requester to favour, the price nearest the last trade, or else the lowest
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 10, price: 2.6}
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 10, price: 2.4}
  - at: 09:05
    expect:
      trade: {price: 2.4}
  - by: official
    record_trade: {id: t1, series: call, buyer: fund, seller: mm1, quantity: 10, price: 2.525}
  - at: 2027-01-13 09:00
    by: ranch
    submit_rfq: {id: r2, series: call, quantity: 10}
  - by: fund
    place_order: {id: o3, series: call, side: buy, quantity: 10, price: 2.6}
  - by: mm1
    place_order: {id: o4, series: call, side: sell, quantity: 10, price: 2.4}
  - at: 09:05
    expect:
      trade: {price: 2.6}
