name: Hog options end with their future at noon, which moves that future's RFQ window
rules: [152A01.I, 152A31.I, 152A34, 152A37]
date: 2027-02-11
settlements: {HEG27: 85, HEJ27: 90}
symbols:
  hogs_std: HEG27-20270212-86-C-A
  february: HEG27-20270212-85.25-C-A
  april: HEJ27-20270310-90.25-C-A
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: february, quantity: 10}
  - at: 2027-02-12 11:29:59.999
    by: ranch
    submit_rfq: {id: r2, series: february, quantity: 10, side: buy, price: 1}
  - at: 11:30
    by: fund
    submit_rfq: {id: r3, series: february, quantity: 10}
    expect:
      rejected: {reason: rfq_window_closed, rule: 152A34}
  - by: fund
    submit_rfq: {id: r4, series: april, quantity: 10, side: buy, price: 1}
  - at: 11:59:59.999
    by: fund
    place_order: {id: o1, series: hogs_std, side: buy, quantity: 1, price: 1}
  - at: 12:00
    book: {february: {bids: []}, hogs_std: {bids: []}, april: {bids: [[1, 10]]}}
  - by: fund
    place_order: {id: o2, series: february, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: market_closed}
  - by: fund
    place_order: {id: o3, series: hogs_std, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: market_closed}
  - at: 12:34:59.999
    by: packer
    submit_rfq: {id: r5, series: april, quantity: 10}
