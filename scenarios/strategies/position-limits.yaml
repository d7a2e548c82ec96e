name: A strategy's order counts by its net futures equivalent in each month
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230, LEJ27: 232}
risk_factors: {near: 0.5, listed_put: 0.4, listed_call: 0.3}
symbols:
  near: LEG27-20270205-230-C-A
  listed_put: LEJ27-20270402-226-P-A
  listed_call: LEJ27-20270402-240-C-A
  listed: B1:LEJ27-20270402-226-P-A_S1:LEJ27-20270402-240-C-A
  calendar: B1:LEG27-20270205-230-C-A_S1:LEJ27-20270402-240-C-A
  listed_hedged: B1:LEJ27-20270402-240-C-A_S0.25:LEJ27@232
steps:
  - at: 09:00
    by: fund
    place_order: {id: a, series: listed, side: buy, quantity: 100, price: 0}
    limits: {fund: {LEJ27: {working_long: 0, working_short: 70}}}
  - by: packer
    place_order: {id: a, series: calendar, side: buy, quantity: 100, price: 0}
    limits: {packer: {LEG27: {working_long: 50}, LEJ27: {working_short: 30}}}
  # The hedge takes 0.25 of the call's 0.3, so far more of these fit in the limit.
  - by: mm1
    place_order: {id: a, series: listed_hedged, side: buy, quantity: 100000, price: 1}
    limits: {mm1: {LEJ27: {working_long: 5000}}}
  - by: mm2
    place_order: {id: a, series: listed, side: buy, quantity: 9001, price: 0}
    expect:
      rejected: {reason: position_limit}
  - by: mm2
    place_order: {id: a, series: listed, side: buy, quantity: 9000, price: 0}
