name: An account counts in full for each of its owners
rules: [101A01.G, 152A01.G, 201A01.G, 101A31.G, 152A31.G, 201A31.G, 57A01.F, 60A01.F]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, DYG27: 60}
accounts:
  ranch: {owners: [smith]}
  joint: {owners: [smith, jones]}
  mill: {owners: [jones]}
risk_factors: {cattle: 1, hogs: 1, lumber: 1, whey: 1}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
  whey: DYG27-20270302-60-C-A
steps:
  - at: 09:30
    by: fund
    submit_rfq: {id: r1, series: cattle, quantity: 10}
  - by: fund
    submit_rfq: {id: r2, series: hogs, quantity: 10}
  - by: fund
    submit_rfq: {id: r3, series: lumber, quantity: 10}
  - by: clearing
    set_futures_position: {account: joint, future: LEG27, quantity: 6290}
  - by: clearing
    set_futures_position: {account: joint, future: HEG27, quantity: 4090}
  - by: clearing
    set_futures_position: {account: joint, future: LBSH27, quantity: 990}
  - by: clearing
    set_futures_position: {account: joint, future: DYG27, quantity: 990}
  - by: ranch
    place_order: {id: o1, series: cattle, side: buy, quantity: 11, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o2, series: hogs, side: buy, quantity: 11, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o3, series: lumber, side: buy, quantity: 11, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o4, series: whey, side: buy, quantity: 11, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: mill
    place_order: {id: o5, series: cattle, side: buy, quantity: 11, price: 1}
    expect:
      rejected: {reason: position_limit}
  - by: ranch
    place_order: {id: o6, series: cattle, side: buy, quantity: 10, price: 1}
    limits: {smith: {LEG27: {net: 6290, working_long: 10}}}
  - by: mill
    place_order: {id: o7, series: cattle, side: buy, quantity: 10, price: 1}
    limits: {jones: {LEG27: {net: 6290, working_long: 10}}}
  # Either owner's limit stops the joint account.
  - by: ranch
    cancel_all: {}
  - by: joint
    place_order: {id: o8, series: cattle, side: buy, quantity: 10, price: 1}
    expect:
      rejected: {reason: position_limit}
