name: Futures due to be marked on a day that never opens are marked on the next that does
rules: [57A02.B, 57A03, 101A02.B]
date: 2027-01-12
settlements: {DYG27: 60, LEG27: 230}
symbols: {whey: DYG27-20270302-60-C-A, cattle: LEG27-20270205-230-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: whey, buyer: dairy, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: cattle, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    close_day: {product: DY, date: 2027-01-13}
  - by: dairy
    exercise: {id: n1, series: whey, quantity: 1}
  - at: 20:00
    expect:
      exercised: {marked_on: 2027-01-14}
  - at: 2027-01-14 14:00
    by: clearing
    set_settlement: {future: DYG27, price: 61}
    expect:
      marked_to_market:
        - {account: dairy, marked_on: 2027-01-14, amount: 440}
        - {account: mm1, marked_on: 2027-01-14, amount: -440}
  # This time the closure is not known when the option is exercised.
  - by: dairy
    exercise: {id: n2, series: whey, quantity: 2}
  - at: 20:00
    expect:
      exercised: {marked_on: 2027-01-15}
  - at: 2027-01-15 07:00
    by: official
    close_day: {product: DY, date: 2027-01-15}
  - by: official
    close_day: {product: LE, date: 2027-01-15}
  - by: ranch
    exercise: {id: n3, series: cattle, quantity: 1}
  - at: 2027-01-19 14:00
    by: clearing
    set_settlement: {future: DYG27, price: 62}
    expect:
      marked_to_market:
        - {account: dairy, marked_on: 2027-01-19, amount: 1760}
        - {account: mm1, marked_on: 2027-01-19, amount: -1760}
  - by: clearing
    set_settlement: {future: LEG27, price: 233}
    expect:
      marked_to_market:
        - {account: ranch, marked_on: 2027-01-19, amount: 1200}
        - {account: mm1, marked_on: 2027-01-19, amount: -1200}
