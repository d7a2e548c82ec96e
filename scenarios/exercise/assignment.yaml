name: Only shorts in the same series are assigned, whatever the draw
rules: [101A02.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A, other: LEG27-20270205-232-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: a, quantity: 3, price: 2}
  - by: official
    record_trade: {id: t2, series: standard, buyer: ranch, seller: b, quantity: 4, price: 2}
  - by: official
    record_trade: {id: t3, series: standard, buyer: ranch, seller: c, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t4, series: standard, buyer: c, seller: a, quantity: 5, price: 2}
  - by: official
    record_trade: {id: t5, series: other, buyer: ranch, seller: d, quantity: 50, price: 2}
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 12}
  - at: 20:00
    expect:
      assigned: [{account: a, quantity: 8}, {account: b, quantity: 4}]
    positions: {a: {LEG27: -8}, b: {LEG27: -4}, c: {LEG27: 0}, d: {LEG27: 0, other: -50}}
