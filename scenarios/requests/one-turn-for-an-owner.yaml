name: Accounts with a common owner share one turn
rules: [101A01.G, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
accounts: {north: {owners: [ranch]}, south: {owners: [ranch]}}
steps:
  - at: 08:00
    by: north
    submit_rfq: {id: r, series: call, quantity: 40, side: buy, limit: 2.5}
  - by: south
    submit_rfq: {id: r, series: call, quantity: 40, side: buy, limit: 2.5}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 40, side: buy, limit: 2.5}
  - at: 08:41
    by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 60, price: 2.5}
  - at: 08:45
    positions: {fund: {call: 30}, mm1: {call: -60}}
