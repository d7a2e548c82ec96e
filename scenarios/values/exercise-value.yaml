name: Only an American option's mark is held up by its exercise value
date: 2027-01-12
venue: {interest_rate: 0.05}
settlements: {LEJ27: 232}
symbols: {american: LEJ27-20270312-150-C-A, european: LEJ27-20270312-150-C-E}
steps:
  - at: 08:45
    by: ranch
    submit_rfq: {id: r1, series: american, quantity: 10}
  - by: ranch
    submit_rfq: {id: r2, series: european, quantity: 10}
  - at: 09:00
    by: official
    record_trade: {id: t1, series: american, buyer: ranch, seller: mm1, quantity: 10, price: 82}
  - by: official
    record_trade: {id: t2, series: european, buyer: ranch, seller: mm1, quantity: 10, price: 82}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEJ27, price: 232.01}
  - at: 20:00
    expect:
      series_marked: [{series: american, price: 82.01}, {series: european, price: 81.35}]
