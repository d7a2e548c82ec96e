name: Another day's settlement does not finish a series
rules: [101A02.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - at: 20:00
    expect:
      settlement_missing: {future: LEG27, date: 2027-02-05}
  - at: 2027-02-08 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 240}
    expect:
      exercised: []
  - by: ranch
    abandon: {id: n1, series: standard, quantity: 1}
    expect:
      rejected: {reason: deadline_passed}
  - by: clearing
    set_settlement: {future: LEG27, price: 229, date: 2027-02-05}
    expect:
      exercised: []
    positions: {ranch: {standard: 0, LEG27: 0}}
