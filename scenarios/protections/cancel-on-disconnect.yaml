name: Cancel on disconnect, when a connection ends and when the venue stops
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: mm1
    set_cancel_on_disconnect: {enabled: true}
  - by: mm2
    set_cancel_on_disconnect: {enabled: true}
  - by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 2.5}
  - by: mm1
    place_order: {id: o1, series: call, side: sell, quantity: 10, price: 2.2}
  - by: mm2
    place_order: {id: o2, series: call, side: sell, quantity: 10, price: 2.3}
  - by: mm3
    place_order: {id: o3, series: call, side: sell, quantity: 10, price: 2.4}
  - at: 09:01
    disconnected: {account: mm1}
    expect:
      order_cancelled: {account: mm1, reason: disconnected}
  - disconnected: {account: mm3}
    expect:
      order_cancelled: []
  # A crash counts, and comes before the opening.
  - at: 09:04:59
    venue_stopped: {}
  - at: 09:10
    venue_started: {}
  - at: 09:10:01
    expect:
      trade: {seller: mm3, price: 2.4}
