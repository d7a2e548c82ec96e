name: A better price is never passed over, except to complete an all-or-none
rules: [101A31.B, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 15, side: buy, limit: 2.6}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 50, price: 2.6}
  - at: 09:05
    expect:
      trade: {seller: mm1, quantity: 10}
      order_cancelled: {account: ranch, quantity: 5, reason: unfilled}
  # At one price nothing is passed over, so the first response gives way and more trades.
  - by: mm3
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.55}
  - by: mm1
    place_order: {id: b, series: call, side: sell, quantity: 30, price: 2.55}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 15, side: buy, limit: 2.6}
    expect:
      trade: {seller: mm1, quantity: 15}
  - by: packer
    submit_rfq: {id: r, series: call, quantity: 76, side: buy, limit: 2.6, all_or_none: true}
    expect:
      trade: []
      order_cancelled: {account: packer, quantity: 76, reason: unfilled}
