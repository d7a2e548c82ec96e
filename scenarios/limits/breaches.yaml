name: Exercise is never refused for a limit, and every breach is raised
rules: [101A01.F, 101A02.A]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {standard: 0.5}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: packer, future: LEG27, quantity: 6300}
    expect:
      limit_breached: []
  - by: clearing
    set_futures_position: {account: packer, future: LEG27, quantity: 6301}
    expect:
      limit_breached: {owner: packer, future: LEG27, limit: 6300}
  - by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 10000, price: 2}
  - by: official
    record_trade: {id: t2, series: standard, buyer: fund, seller: ranch, quantity: 4000, price: 2}
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 2000}
  - by: official
    bust_trade: {trade: 2}
    expect:
      limit_breached: {owner: ranch, net: 7000}
  - by: clearing
    set_futures_position: {account: ranch, future: LEG27, quantity: 0}
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 10000}
  - at: 20:00
    expect:
      limit_breached: [{owner: mm1, net: -10000}, {owner: ranch, net: 10000}]
