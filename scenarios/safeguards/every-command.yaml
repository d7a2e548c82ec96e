name: Every command that carries an option's price is held to the band
date: 2027-01-12
venue: {safeguards: true}
settlements: {LEJ27: 232}
symbols: {put: LEJ27-20270402-228-P-A, call: LEJ27-20270402-228-C-A}
steps:
  - at: 09:00
    by: clearing
    record_futures_price: {future: LEJ27, price: 232}
  - by: mm1
    place_quote: &quote {id: q1, series: put, bid: 0.4, bid_quantity: 10, ask: 0.5, ask_quantity: 10}
    expect:
      rejected: {reason: needs_confirmation, field: ask}
  - by: mm1
    mass_quote:
      id: q2
      quotes:
        - {series: call, bid: 8, bid_quantity: 10}
        - {series: put, bid: 50, bid_quantity: 10}
    expect:
      rejected: {reason: needs_confirmation}
    book: {call: {bids: []}}
  - by: mm1
    place_quote: {<<: *quote, confirm: true}
  - by: mm1
    cancel_all: {}
  - by: ranch
    place_order: {id: a, series: put, side: buy, quantity: 10, price: 5}
  - by: ranch
    amend_order: {id: a, price: 50}
    expect:
      rejected: {reason: needs_confirmation, field: price}
  - by: ranch
    amend_order: {id: a, price: 50, confirm: true}
  # A price that has been confirmed is not questioned again for a smaller order.
  - by: ranch
    amend_order: {id: a, quantity: 5}
  - by: ranch
    cancel_all: {}
  # A voice trade is questioned on either side of the band, whoever gains by it.
  - by: ranch
    report_trade: &report {id: v1, series: put, side: buy, counterparty: mm1, quantity: 10, price: 0.5}
    expect:
      rejected: {reason: needs_confirmation}
  - by: ranch
    report_trade: {<<: *report, confirm: true}
    expect:
      report_flagged: {flag: off_market}
  - by: mm1
    place_order: {id: b, series: call, side: sell, quantity: 10, price: 232.025, confirm: true}
    expect:
      rejected: {reason: invalid_price}
