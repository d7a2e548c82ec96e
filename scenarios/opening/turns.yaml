name: Equal requesters take turns of ten, or of all that is left under twenty
rules: [101A36, 152A36, 201A36]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r1, series: cattle, quantity: 40, side: buy, price: 2}
  - by: fund
    submit_rfq: {id: r2, series: cattle, quantity: 40, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: r3, series: hogs, quantity: 15, side: buy, price: 2}
  - by: fund
    submit_rfq: {id: r4, series: hogs, quantity: 15, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: r5, series: lumber, quantity: 100, side: sell, price: 2}
  - by: fund
    submit_rfq: {id: r6, series: lumber, quantity: 10, side: sell, price: 2}
  - by: packer
    submit_rfq: {id: r7, series: lumber, quantity: 100, side: sell, price: 2}
  - at: 08:41
    by: mm1
    place_order: {id: o1, series: cattle, side: sell, quantity: 60, price: 2}
  - by: mm1
    place_order: {id: o2, series: hogs, side: sell, quantity: 30, price: 2}
  # Turns between the same two orders are one trade.
  - at: 08:45
    expect:
      trade: [{quantity: 30}, {quantity: 30}, {quantity: 15}, {quantity: 15}]
    positions: {ranch: {cattle: 30, hogs: 15}, fund: {cattle: 30, hogs: 15}}
  - at: 09:11
    by: mm1
    place_order: {id: o3, series: lumber, side: buy, quantity: 70, price: 2}
  - at: 09:15
    positions: {ranch: {lumber: -30}, fund: {lumber: -10}, packer: {lumber: -30}}
