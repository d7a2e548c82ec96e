name: Yesterday's risk factor, or else an estimate, or else 1
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
symbols:
  call: LEG27-20270120-231.25-C-E
  put: LEG27-20270120-231.25-P-E
  standard: LEG27-20270205-230-C-A
  unsettled: LEM27-20270120-231.25-C-E
steps:
  # Black-76 at 230, with 16% volatility and 9 days of 365 to run, counting today.
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
    series: {call: {risk_factor: 0.4195}}
  - by: ranch
    submit_rfq: {id: r2, series: put, quantity: 10}
    series: {put: {risk_factor: 0.5805}}
  - by: ranch
    submit_rfq: {id: r3, series: unsettled, quantity: 10}
    series: {unsettled: {risk_factor: 1}}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10000, price: 2}
  - by: clearing
    set_risk_factor: {series: call, factor: 0.7}
    expect:
      limit_breached: []
    limits: {ranch: {LEG27: {net: 4195}}}
  - at: 2027-01-13 08:30
    expect:
      limit_breached: [{owner: mm1, limit: 6300, net: -7000}, {owner: ranch, limit: 6300, net: 7000}]
  # Reducing is always possible.
  - by: ranch
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o2, series: standard, side: sell, quantity: 1, price: 1}
  - at: 2027-01-14 08:30
    series: {call: {risk_factor: 0.7}}
