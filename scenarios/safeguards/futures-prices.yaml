name: A doubtful futures price or date needs confirming
date: 2027-01-12
venue: {safeguards: true}
settlements: {LEG27: 230}
symbols: {put: LEG27-20270205-228-P-A, unpriced: LEJ27-20270312-228-P-E}
steps:
  - at: 09:00
    by: clearing
    record_futures_price: {future: LEG27, price: 253}
  - by: clearing
    record_futures_price: {future: LEG27, price: 253.025}
    expect:
      rejected: {reason: needs_confirmation, field: price}
  - by: clearing
    set_settlement: {future: LEG27, price: 230, date: 2027-01-09}
    expect:
      rejected: {reason: needs_confirmation, field: date}
  - by: clearing
    set_option_settlement: {series: put, price: 3}
    expect:
      rejected: {reason: needs_confirmation, field: date}
  - by: clearing
    set_option_settlement: {series: put, price: 300, date: 2027-01-11, confirm: true}
    expect:
      rejected: {reason: invalid_price}
  # With no futures price there is no band.
  - by: ranch
    submit_rfq: {id: r1, series: unpriced, quantity: 10, side: buy, price: 45}
  - at: 13:05
    by: clearing
    set_settlement: {future: LEG27, price: 231, final: true}
    expect:
      rejected: {reason: needs_confirmation, field: final}
  # Each row is compared with the day before it, even when that day is in the same file.
  - by: clearing
    import_settlements:
      settlements:
        - {future: LEJ27, date: 2027-01-12, price: 320}
        - {future: LEJ27, date: 2027-01-11, price: 230}
    expect:
      rejected: {reason: needs_confirmation, field: settlements.0.price}
  - by: clearing
    import_settlements:
      settlements:
        - {future: LEG27, date: 2027-01-11, price: 250}
        - {future: LEG27, date: 2027-01-12, price: 270}
