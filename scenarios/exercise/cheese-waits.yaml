name: Cheese waits for a final settlement, and asks for it once
rules: [60A02.A]
date: 2027-03-02
settlements: {CSCG27: 170}
symbols: {cheese: CSCG27-20270302-170-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: cheese, buyer: dairy, seller: mm1, quantity: 10, price: 2}
  - at: 2027-03-03 14:00
    by: clearing
    set_settlement: {future: CSCG27, price: 180, date: 2027-03-02}
  - at: 20:00
    expect:
      settlement_missing: {future: CSCG27}
      exercised: []
  - at: 2027-03-04 20:00
    expect:
      settlement_missing: []
    positions: {dairy: {cheese: 10}}
  - at: 2027-03-05 09:00
    by: clearing
    set_settlement: {future: CSCG27, price: 170, date: 2027-03-03, final: true}
    expect:
      exercised: []
      expired: [{account: dairy, quantity: 10}, {account: mm1, quantity: -10}]
