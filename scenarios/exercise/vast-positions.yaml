name: A few contracts are assigned from among millions, to none but the shorts
rules: [60A02.B]
date: 2027-01-12
settlements: {CSCG27: 170}
symbols: {cheese: CSCG27-20270302-170-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: cheese, buyer: fund, seller: mm1, quantity: 1000000, price: 2}
  - by: official
    record_trade: {id: t2, series: cheese, buyer: fund, seller: mm1, quantity: 1000000, price: 2}
  - by: official
    record_trade: {id: t3, series: cheese, buyer: fund, seller: mm2, quantity: 1, price: 2}
  - by: fund
    exercise: {id: n1, series: cheese, quantity: 3}
  # The odds that mm2 is drawn are 3 in 2,000,001.
  - at: 20:00
    expect:
      assigned: {account: mm1, quantity: 3}
