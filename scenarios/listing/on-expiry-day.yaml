name: Strikes are listed up to the last day of trading
rules: [101A01.E, 101A31.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {listed: LEG27-20270205-260-C-A, imported: LEG27-20270205-150-C-A}
steps:
  - at: 09:00
    by: official
    list_series: {series: listed}
    series: {listed: {standard: true}}
  - by: ranch
    submit_rfq: {id: r1, series: listed, quantity: 10}
    expect:
      rejected: {reason: listed_as_standard}
  # Last week's option is passed over.
  - by: clearing
    import_settlements:
      options:
        - {series: imported, date: 2027-02-04, factor: 1}
        - {series: LEG27-20270205-300-C-A, date: 2027-02-04, factor: 0}
        - {series: LEG27-20270205-1-P-A, date: 2027-02-04}
        - {series: LEG27-20270129-230-C-A, date: 2027-01-28, factor: 0.5}
    expect:
      settlements_imported: {settlements: 0, options: 3, risk_factors: 2}
    series: {imported: {standard: true, risk_factor: 1}}
  - by: official
    list_series: {series: LEG27-20270205-0-C-A}
    expect:
      rejected: {reason: invalid_strike}
  - by: official
    list_series: {series: LEJ27-20270402-230-C-A}
    expect:
      rejected: {reason: unknown_underlying}
  - by: official
    delist_series: {series: LEG27-20270205-262-C-A}
    expect:
      rejected: {reason: unknown_series}
  - by: official
    delist_series: {series: listed}
    expect:
      rejected: {reason: not_permitted}
