name: Instructions fall with the position, contrary ones first
rules: [101A02.A]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 20, price: 2}
  - by: ranch
    abandon: {id: n1, series: call, quantity: 5}
  - by: ranch
    exercise: {id: n2, series: call, quantity: 15}
  - by: mm1
    place_order: {id: a, series: call, side: buy, quantity: 8, price: 2}
  - by: ranch
    place_order: {id: a, series: call, side: sell, quantity: 8, price: 2}
    expect:
      notice_cancelled:
        - {id: n1, notice: abandon, quantity: 5, reason: position_reduced}
        - {id: n2, notice: exercise, quantity: 3, reason: position_reduced}
  - by: official
    record_trade: {id: t2, series: call, buyer: ranch, seller: mm1, quantity: 8, price: 2}
  - at: 20:00
    expect:
      exercised: {account: ranch, quantity: 12}
