name: Each run marks the series that have open interest
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-228-P-E
  call: LEJ27-20270402-240-C-A
  unheld: LEJ27-20270402-228-P-A
steps:
  - at: 08:45
    by: ranch
    submit_rfq: {id: r1, series: put, quantity: 70}
  - at: 09:00
    by: official
    record_trade: {id: t1, series: put, buyer: ranch, seller: mm1, quantity: 70, price: 4}
  - by: official
    record_trade: {id: t2, series: call, buyer: mm1, seller: ranch, quantity: 70, price: 4}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEJ27, price: 232}
  # With no option settlements, the volatility is the product's 16%.
  - at: 20:00
    expect:
      series_marked:
        - {series: put, date: 2027-01-12, price: 4.125, source: model}
        - {series: call, date: 2027-01-12, price: 3.75, source: model}
  - at: 2027-01-13 14:00
    by: clearing
    import_settlements:
      options:
        - {series: call, date: 2027-01-13, price: 4.5}
        - {series: unheld, date: 2027-01-13, price: 6.65}
    expect:
      settlements_imported: {options: 2, option_prices: 2}
  # The marks wait for the future's settlement.
  - at: 20:00
    expect:
      series_marked: []
  - at: 2027-01-14 07:00
    by: clearing
    set_settlement: {future: LEJ27, price: 232, date: 2027-01-13}
    expect:
      series_marked:
        - {series: put, date: 2027-01-13, price: 5.45, source: model, correction: false}
        - {series: call, date: 2027-01-13, price: 4.5, source: supplied}
  # The put's volatility rests on this price.
  - by: clearing
    set_option_settlement: {series: unheld, price: 5.65, date: 2027-01-13}
    expect:
      option_settlement_set: {series: unheld, price: 5.65, date: 2027-01-13}
      series_marked: {series: put, date: 2027-01-13, price: 4.6, correction: true}
  - by: clearing
    set_option_settlement: {series: put, price: 4.75, date: 2027-01-12}
    expect:
      series_marked:
        - {series: put, date: 2027-01-12, price: 4.75, source: supplied}
        - {series: call, date: 2027-01-12, price: 4.475, source: model}
