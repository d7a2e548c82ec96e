name: Only the five products, and only their own months
rules: [101A00, 152A00, 201A00, 57A00, 60A00, 60A01.A, 152A01.D]
date: 2027-01-12
settlements: {HEK27: 95, CSCK27: 170, DYK27: 60}
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: ZCH27-20270120-450-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying}
  - by: ranch
    submit_rfq: {id: r2, series: LEH27-20270120-231-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying}
  - by: ranch
    submit_rfq: {id: r3, series: HEH27-20270120-85-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying}
  - by: ranch
    submit_rfq: {id: r4, series: LBSG27-20270120-561-C-E, quantity: 10}
    expect:
      rejected: {reason: unknown_underlying}
  # Hogs have a May option, on the May future. Dairy has every month.
  - by: fund
    place_order: {id: o1, series: HEK27-20270514-96-C-A, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o2, series: CSCK27-20270602-170-C-A, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o3, series: DYK27-20270602-60-C-A, side: buy, quantity: 1, price: 1}
  # Hogs have no serial options.
  - by: official
    list_series: {series: HEK27-20270305-96-C-A}
    expect:
      rejected: {reason: invalid_expiry}
  # A price in the wrong unit: CME's files give cheese in dollars.
  - by: clearing
    set_settlement: {future: CSCK27, price: 1.7}
    expect:
      rejected: {reason: invalid_price}
  - by: clearing
    record_futures_price: {future: HEK27, price: 9500}
    expect:
      rejected: {reason: invalid_price}
