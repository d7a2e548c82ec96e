name: A notice exercises no more than is held at the clearing run
rules: [101A02.A]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 6}
  - by: ranch
    exercise: {id: n2, series: standard, quantity: 4}
  - by: official
    record_trade: {id: t2, series: standard, buyer: fund, seller: ranch, quantity: 7, price: 2}
  - at: 20:00
    expect:
      exercised: {account: ranch, quantity: 3}
      assigned: {account: mm1, quantity: 3}
  # The rest of the notice does not carry over.
  - at: 2027-01-13 09:00
    by: official
    record_trade: {id: t3, series: standard, buyer: ranch, seller: fund, quantity: 5, price: 2}
  - at: 20:00
    expect:
      exercised: []
