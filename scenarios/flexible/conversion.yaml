name: Listing makes a flexible series standard, with its positions
rules: [101A31.A, 152A31.A, 201A31.A]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270205-256-C-A
  hogs: HEG27-20270212-110-C-A
  lumber: LBSH27-20270226-665-C-A
  standard: LEG27-20270205-230-C-A
  european: LEG27-20270205-256-C-E
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - by: ranch
    submit_rfq: {id: r4, series: european, quantity: 10}
  - at: 09:35
    by: official
    record_trade: {id: t1, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 1}
  - by: official
    record_trade: {id: t2, series: hogs, buyer: ranch, seller: mm1, quantity: 10, price: 1}
  - by: official
    record_trade: {id: t3, series: lumber, buyer: ranch, seller: mm1, quantity: 10, price: 1}
  - by: clearing
    record_futures_price: {future: LEG27, price: 232}
    expect:
      series_converted: []
  - by: clearing
    record_futures_price: {future: HEG27, price: 86}
    expect:
      series_converted: []
  - by: clearing
    record_futures_price: {future: LBSH27, price: 565}
    expect:
      series_converted: []
  - at: 2027-01-13 09:00
    expect:
      series_converted: [{series: cattle}, {series: hogs}, {series: lumber}]
    series: {cattle: {standard: true, minimum: 1}, european: {standard: false}}
  - by: fund
    place_order: {id: o1, series: cattle, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o2, series: hogs, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o3, series: lumber, side: buy, quantity: 1, price: 1}
  - by: ranch
    place_order: {id: o4, series: cattle, side: sell, quantity: 1, price: 1}
    positions: {ranch: {cattle: 9}, fund: {cattle: 1}}
  - by: ranch
    place_order: {id: o5, series: hogs, side: sell, quantity: 1, price: 1}
    positions: {ranch: {hogs: 9}, fund: {hogs: 1}}
  - by: ranch
    place_order: {id: o6, series: lumber, side: sell, quantity: 1, price: 1}
    positions: {ranch: {lumber: 9}, fund: {lumber: 1}}
  # The hog series now has the standard deadline, two business days after expiry.
  - series: {hogs: {contrary_until: 2027-02-17 19:00}}
