name: Cancel all, by series, by product or everywhere
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, CSCG27: 170}
symbols:
  standard: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  cheese: CSCG27-20270302-170-C-A
steps:
  - at: 09:30
    by: mm1
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1}
  - by: mm1
    place_order: {id: o2, series: LEG27-20270205-232-C-A, side: buy, quantity: 1, price: 1}
  - by: mm1
    place_order: {id: o3, series: hogs_std, side: buy, quantity: 1, price: 1}
  - by: mm1
    place_order: {id: o4, series: cheese, side: buy, quantity: 1, price: 1}
  - by: fund
    place_order: {id: o5, series: standard, side: buy, quantity: 1, price: 1}
  - by: mm1
    cancel_all: {series: standard}
    expect:
      order_cancelled: {account: mm1, series: standard, reason: requested}
  - by: mm1
    cancel_all: {product: LE}
    expect:
      order_cancelled: {series: LEG27-20270205-232-C-A}
  - by: mm1
    cancel_all: {}
    expect:
      order_cancelled: [{series: hogs_std}, {series: cheese}]
    book: {standard: {bids: [[1, 1]]}}
