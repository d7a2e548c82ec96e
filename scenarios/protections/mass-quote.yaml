name: A mass quote replaces many quotes, all or nothing
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85}
risk_factors: {cattle_std: 1, other: 1}
symbols:
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  other: LEG27-20270205-232-C-A
steps:
  - at: 09:00
    by: mm1
    mass_quote:
      id: first
      quotes:
        - {series: cattle_std, bid: 2, bid_quantity: 5, ask: 2.5, ask_quantity: 5}
        - {series: hogs_std, bid: 1, bid_quantity: 3}
    book: &quoted
      cattle_std: {bids: [[2, 5]], asks: [[2.5, 5]]}
      hogs_std: {bids: [[1, 3]], asks: []}
  - by: mm1
    mass_quote:
      id: off-tick
      quotes:
        - {series: cattle_std, bid: 2.1, bid_quantity: 5}
        - {series: hogs_std, bid: 1.01, bid_quantity: 3}
    expect:
      rejected: {reason: invalid_price}
    book: *quoted
  # Each bid is within the limit, but not the two together.
  - by: mm1
    mass_quote:
      id: too-large
      quotes:
        - {series: cattle_std, bid: 2, bid_quantity: 3150}
        - {series: other, bid: 1, bid_quantity: 3151}
    expect:
      rejected: {reason: position_limit}
    book: *quoted
  - by: mm1
    cancel_order: {id: first}
    book: {cattle_std: {bids: [], asks: []}, hogs_std: {bids: []}}
