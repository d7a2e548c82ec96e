name: An import lists its option rows, and applies whole or not at all
rules: [101A01.E, 101A01.F]
date: 2027-01-12
symbols: {standard: LEG27-20270205-230-C-A, far: LEG27-20270205-150-C-A}
steps:
  - at: 09:00
    by: official
    import_settlements:
      settlements:
        - {future: LEG27, date: 2027-01-11, price: 230}
        - {future: CSCG27, date: 2027-01-11, price: 1.7}
    expect:
      rejected: {reason: invalid_price}
    strikes: {LEG27-20270205: {count: 0}}
  - by: clearing
    import_settlements:
      settlements: [{future: LEG27, date: 2027-01-11, price: 230}]
      options: [{series: far, date: 2027-01-11, factor: 0.98}]
    series: {far: {standard: true, risk_factor: 0.98}}
    strikes: {LEG27-20270205: {lowest: 150, count: 50}}
