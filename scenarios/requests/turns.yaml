name: Equal requesters take ten a turn, or all of a rest under twenty
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 25, side: buy, limit: 2.7}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 25, side: buy, limit: 2.7}
  - at: 08:41
    by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 2.5}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 30, price: 2.6}
  - at: 08:45
    expect:
      trade:
        - {price: 2.5, quantity: 10}
        - {price: 2.5, quantity: 10}
        - {price: 2.6, quantity: 15}
        - {price: 2.6, quantity: 15}
    positions: {ranch: {call: 25}, fund: {call: 25}}
