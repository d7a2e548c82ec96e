name: Turns share large orders as they do small ones
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {call: 0}
symbols: {call: LEG27-20270120-400-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 1000000, side: buy, price: 2}
  - by: feedlot
    submit_rfq: {id: r1, series: call, quantity: 1000000, side: buy, price: 2}
  - by: fund
    submit_rfq: {id: r1, series: call, quantity: 100000, side: buy, price: 2}
  - at: 08:41
    by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 900000, price: 2}
  - by: mm2
    place_order: {id: o1, series: call, side: sell, quantity: 600000, price: 2}
  - at: 08:45
    positions: {ranch: {call: 700000}, feedlot: {call: 700000}, fund: {call: 100000}}
    book: {call: {bids: [[2, 600000]], asks: []}}
