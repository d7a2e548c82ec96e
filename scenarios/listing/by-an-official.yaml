name: An official can add any strike on the product's finest grid
rules: [101A01.E, 152A01.E, 201A01.E, 60A01.E, 57A01.D]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
steps:
  - at: 09:30
    by: official
    list_series: {series: LEG27-20270205-301-C-A}
  - by: official
    list_series: {series: LEG27-20270115-301-C-A}
  - by: official
    list_series: {series: HEG27-20270212-131-C-A}
  - by: official
    list_series: {series: LBSH27-20270226-905-C-A}
  - by: official
    list_series: {series: CSCG27-20270302-302.5-C-A}
  - by: official
    list_series: {series: DYG27-20270302-80.5-C-A}
  # The put comes with the call.
  - by: fund
    place_order: {id: o1, series: LEG27-20270205-301-P-A, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o2, series: DYG27-20270302-80.5-P-A, side: buy, quantity: 1, price: 1}
  - by: official
    list_series: {series: LEG27-20270205-301.5-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: HEG27-20270212-131.5-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: LBSH27-20270226-906-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: CSCG27-20270302-301-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: DYG27-20270302-80.25-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: LEG27-20270120-230-C-A}
    expect:
      rejected: {reason: invalid_expiry}
