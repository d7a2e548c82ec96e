name: Of prices that match as much, the one with the smallest surplus
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 20, side: buy, price: 2.6}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 10, price: 2.4}
  - by: mm1
    place_order: {id: o2, series: call, side: sell, quantity: 20, price: 2.4}
    book: {call: {phase: interval, indicative_price: 2.6, indicative_quantity: 20}}
  - at: 09:05
    expect:
      trade: {price: 2.6, quantity: 20, buyer: ranch}
