name: A strategy closes when the first of its legs does
rules: [152A01.I]
date: 2027-02-12
settlements: {HEG27: 85, HEJ27: 90}
symbols:
  later: HEJ27-20270414-90-C-A
  calendar: B1:HEG27-20270212-85-C-A_S1:HEJ27-20270414-90-C-A
steps:
  - at: 11:00
    by: mm1
    place_order: {id: a, series: calendar, side: buy, quantity: 1, price: -3}
  - by: mm1
    place_order: {id: b, series: later, side: buy, quantity: 1, price: 3}
  # February's options stop at noon on their last day.
  - at: 12:00
    expect:
      order_cancelled: {series: calendar, reason: session_closed}
  - by: mm1
    place_order: {id: c, series: calendar, side: buy, quantity: 1, price: -3}
    expect:
      rejected: {reason: market_closed}
