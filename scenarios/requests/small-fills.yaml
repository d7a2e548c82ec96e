name: A fill under ten is the whole of a closing order, or leaves the requester flat
rules: [101A31.B]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: fund
    submit_rfq: {id: open, series: call, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: call, buyer: fund, seller: packer, quantity: 14, price: 2.5}
  - by: official
    record_trade: {id: t2, series: call, buyer: mm1, seller: fund, quantity: 10, price: 2.5}
    positions: {fund: {call: 4}, packer: {call: -14}}
  - by: fund
    place_order: {id: closing, series: call, side: sell, quantity: 4, price: 2.4}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 14, side: buy, limit: 2.5}
    expect:
      trade:
        - {seller: fund, quantity: 4}
        - {seller: mm2, quantity: 10}
  - by: mm2
    place_order: {id: b, series: call, side: sell, quantity: 10, price: 2.5}
  - by: mm3
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 2.6}
  - by: packer
    submit_rfq: {id: r, series: call, quantity: 14, side: buy, limit: 2.6}
    expect:
      trade:
        - {seller: mm2, quantity: 10}
        - {seller: mm3, quantity: 4}
    positions: {packer: {call: 0}}
