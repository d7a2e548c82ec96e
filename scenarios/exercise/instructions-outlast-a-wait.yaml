name: Notices and contrary instructions hold while a settlement is missing
rules: [101A02.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 2}
  - by: ranch
    abandon: {id: n2, series: standard, quantity: 3}
  # A notice needs no price, so it does not wait.
  - at: 20:00
    expect:
      exercised: {quantity: 2}
      settlement_missing: {future: LEG27}
  - at: 2027-02-08 09:00
    by: clearing
    set_settlement: {future: LEG27, price: 240, date: 2027-02-05}
    expect:
      exercised: {quantity: 5}
    positions: {ranch: {standard: 0, LEG27: 7}, mm1: {standard: 0, LEG27: -7}}
