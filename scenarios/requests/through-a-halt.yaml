name: A limit waits through a halt and a stop of the venue, and lapses at the close
rules: [101A35]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.6}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 10, price: 2.5}
  - at: 09:01
    by: official
    halt: {product: LE}
  - by: ranch
    execute_rfq: {id: r, side: buy, limit: 2.7}
    expect:
      rejected: {reason: halted}
  - at: 09:10
    by: official
    resume: {product: LE}
  - at: 09:12
    venue_stopped:
  - at: 09:20
    venue_started:
  - at: 09:22
    expect:
      trade: {buyer: ranch, price: 2.5, quantity: 10}
  - at: 2027-01-13 09:00
    by: ranch
    submit_rfq: {id: r2, series: call, quantity: 10, side: buy, limit: 2.6}
  - by: mm1
    place_order: {id: b, series: call, side: sell, quantity: 10, price: 2.5}
  - by: official
    halt: {product: LE}
  - at: 13:05
    expect:
      interval_lapsed: {series: call}
      trade: []
