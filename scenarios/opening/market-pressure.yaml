name: Surplus buyers take the highest tied price, and surplus sellers the lowest
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E, put: LEG27-20270120-228.75-P-A}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 30, side: buy, price: 2.6}
  - by: ranch
    submit_rfq: {id: r2, series: put, quantity: 30, side: sell, price: 2.4}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 20, price: 2.4}
  - by: mm1
    place_order: {id: o2, series: put, side: buy, quantity: 20, price: 2.6}
  - at: 09:05
    expect:
      trade: [{series: call, price: 2.6}, {series: put, price: 2.4}]
