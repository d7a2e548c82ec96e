name: An interval that would outlast the close lapses with no trade
rules: [101A35, 101A33]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 12:30
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 2}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 2}
  - at: 12:31
    by: official
    halt: {product: LE}
  - at: 13:02
    by: official
    resume: {product: LE}
  - at: 13:10
    expect:
      interval_lapsed: {series: call}
      interval_ended: []
      trade: []
      order_cancelled: [{reason: session_closed}, {reason: session_closed}]
