name: Cheese lists half as much again each side of the money, and may delist the rest
rules: [60A01.E]
date: 2027-01-12
settlements: {CSCG27: 171.2}
symbols: {lowest: CSCG27-20270302-85-P-A, held: CSCG27-20270302-87.5-C-A}
steps:
  - at: 09:30
    strikes: {CSCG27-20270302: {lowest: 85, highest: 255, count: 69}}
  - by: mm1
    place_order: {id: o1, series: held, side: sell, quantity: 1, price: 80}
  - by: dairy
    place_order: {id: o2, series: held, side: buy, quantity: 1, price: 80}
  - by: official
    delist_series: {series: lowest}
    expect:
      rejected: {reason: invalid_strike, rule: 60A01.E}
  # Only settlements move the range.
  - by: clearing
    record_futures_price: {future: CSCG27, price: 200}
  - at: 14:00
    by: clearing
    set_settlement: {future: CSCG27, price: 178.75}
  - at: 2027-01-13 09:05
    strikes: {CSCG27-20270302: {lowest: 85, highest: 270, count: 75}}
  - by: official
    delist_series: {series: held}
    expect:
      rejected: {reason: open_interest}
  # The put goes with the call, so that one stays too.
  - by: official
    delist_series: {series: CSCG27-20270302-87.5-P-A}
    expect:
      rejected: {reason: open_interest}
  - by: official
    delist_series: {series: lowest}
  - by: dairy
    place_order: {id: o3, series: lowest, side: buy, quantity: 1, price: 1}
    expect:
      rejected: {reason: unknown_series}
  - at: 2027-01-14 09:05
    strikes: {CSCG27-20270302: {lowest: 87.5, count: 74}}
