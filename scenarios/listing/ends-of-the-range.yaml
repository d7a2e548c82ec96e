name: Where a range of strikes ends, and which prices move it
rules: [101A01.E, 60A01.E]
date: 2027-01-12
settlements: {LEG27: 20, LEM27: 224, LEQ27: 224, CSCG27: 500}
steps:
  # No strike is zero or less. Cheese goes exactly half as far again.
  - at: 09:30
    strikes:
      LEG27-20270205: {lowest: 1, highest: 44, count: 44}
      CSCG27-20270302: {lowest: 250, highest: 750, count: 201}
  - by: official
    delist_series: {series: CSCG27-20270302-750-C-A}
    expect:
      rejected: {reason: invalid_strike}
  # The band began from yesterday's settlement: a correction of it counts, and its day's high does not.
  - by: clearing
    import_settlements:
      settlements:
        - {future: LEM27, date: 2027-01-11, price: 228}
        - {future: LEQ27, date: 2027-01-11, price: 224, high: 228}
  # The plausible prices include both ends.
  - by: clearing
    record_futures_price: {future: LEV27, price: 1000}
  - by: clearing
    record_futures_price: {future: LEV27, price: 1000.025}
    expect:
      rejected: {reason: invalid_price}
  - at: 2027-01-13 09:30
    strikes:
      LEM27-20270604: {lowest: 200, highest: 252}
      LEQ27-20270806: {lowest: 200, highest: 248}
