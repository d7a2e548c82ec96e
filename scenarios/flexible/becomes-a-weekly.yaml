name: A flexible series becomes standard when its weekly is listed
rules: [101A31.A, 101A01.E]
date: 2027-01-12
settlements: {LEJ27: 230}
symbols: {fourth: LEJ27-20270212-231-C-A}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: fourth, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: fourth, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  # The nearest weekly expires on Friday, and Monday is a holiday.
  - at: 2027-01-18 23:59
    expect:
      series_converted: []
  - at: 2027-01-19 08:30
    by: ranch
    place_order: {id: o1, series: fourth, side: sell, quantity: 1, price: 2}
    expect:
      series_converted: {series: fourth}
