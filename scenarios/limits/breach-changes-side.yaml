name: Going from over the limit long to over it short is a new breach
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: fund, future: LEG27, quantity: 7000}
    expect:
      limit_breached: {owner: fund, net: 7000}
  - by: clearing
    set_futures_position: {account: fund, future: LEG27, quantity: -7000}
    expect:
      limit_breached: {owner: fund, net: -7000}
  - by: clearing
    set_futures_position: {account: fund, future: LEG27, quantity: -7001}
    expect:
      limit_breached: []
