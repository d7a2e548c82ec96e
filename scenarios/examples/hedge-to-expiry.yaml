name: A hog farmer buys puts, prices fall, and the puts become short futures
rules: [152A32.A]
date: 2027-01-12
settlements: {HEG27: 85}
symbols: {put: HEG27-20270121-84.5-P-E}
steps:
  - at: 09:00
    by: farm
    submit_rfq: {id: r1, series: put, quantity: 15, side: buy, limit: 1.2}
  - at: 09:02
    by: mm1
    place_order: {id: o1, series: put, side: sell, quantity: 15, price: 1.15}
  - at: 09:05
    expect:
      trade: {price: 1.15, premium: 6900}
  - at: 2027-01-21 14:00
    by: clearing
    set_settlement: {future: HEG27, price: 81}
  # The farm has until the next evening to say no. It says nothing, so the puts are exercised.
  - at: 2027-01-22 20:00
    expect:
      exercised: {account: farm, quantity: 15, price: 84.5}
    positions: {farm: {put: 0, HEG27: -15}, mm1: {HEG27: 15}}
