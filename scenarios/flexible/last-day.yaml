name: On its last day, only a series that has opened before may be requested
rules: [101A31.I, 152A31.I, 201A31.I]
date: 2027-01-19
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  never_opened: LEG27-20270120-231.5-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: ranch
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  # This interval is halted until the close, so its series never opens.
  - at: 12:00
    by: ranch
    submit_rfq: {id: r4, series: never_opened, quantity: 10}
  - at: 12:01
    by: official
    halt: {product: LE}
  - at: 2027-01-20 09:30
    by: ranch
    submit_rfq: {id: r5, series: never_opened, quantity: 10}
    expect:
      rejected: {reason: new_series_on_last_day, rule: 101A31.I}
  - by: ranch
    submit_rfq: {id: r6, series: HEG27-20270120-85.5-C-A, quantity: 10}
    expect:
      rejected: {reason: new_series_on_last_day, rule: 152A31.I}
  - by: ranch
    submit_rfq: {id: r7, series: LBSH27-20270120-562-C-A, quantity: 10}
    expect:
      rejected: {reason: new_series_on_last_day, rule: 201A31.I}
  # The others opened yesterday, though nothing traded in them.
  - by: ranch
    submit_rfq: {id: r8, series: cattle, quantity: 10, side: buy, price: 1}
  - by: ranch
    submit_rfq: {id: r9, series: hogs, quantity: 10, side: buy, price: 1}
  - by: ranch
    submit_rfq: {id: r10, series: lumber, quantity: 10, side: buy, price: 1}
  - by: mm1
    place_order: {id: o1, series: cattle, side: sell, quantity: 10, price: 1}
  - by: mm1
    place_order: {id: o2, series: hogs, side: sell, quantity: 10, price: 1}
  - by: mm1
    place_order: {id: o3, series: lumber, side: sell, quantity: 10, price: 1}
  - at: 09:35
    positions: {ranch: {cattle: 10, hogs: 10, lumber: 10}}
