name: A venue removes a product's limit with `false`, as in a venue file
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
venue: {products: {LE: {limits: {contracts: false}}}}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: fund, future: LEG27, quantity: 100000}
    expect:
      futures_position_set: {quantity: 100000}
      limit_breached: []
