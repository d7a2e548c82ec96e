name: New settings and new risk factors leave an owner's totals exact
rules: [101A01.F, 101A01.G]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {call: 0.5}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: fund, seller: mm1, quantity: 10, price: 2}
  - by: fund
    place_order: {id: o1, series: call, side: buy, quantity: 20, price: 1}
  - by: fund
    place_order: {id: o2, series: call, side: sell, quantity: 40, price: 3}
  - configure: {venue: {late_report_seconds: 60}}
    limits: {fund: {LEG27: {net: 5, working_long: 10, working_short: 20}}}
  # Of two earlier days' factors, the later applies.
  - by: clearing
    set_risk_factor: {series: call, factor: 0.9, date: 2027-01-08}
    series: {call: {risk_factor: 0.5}}
  - by: clearing
    set_risk_factor: {series: call, factor: 0.25, date: 2027-01-11}
    limits: {fund: {LEG27: {net: 2.5, working_long: 5, working_short: 10}}}
  # A quote may fill the room exactly: 6,300 less 2.5 and 5 is 25,170 quarters.
  - by: fund
    place_quote: {id: q1, series: call, bid: 1, bid_quantity: 25170}
  - by: fund
    place_quote: {id: q2, series: call, bid: 1.5, bid_quantity: 25170}
  - by: fund
    place_quote: {id: q3, series: call, bid: 1.5, bid_quantity: 25171}
    expect:
      rejected: {reason: position_limit}
