name: Each fill moves delta times quantity futures, rounded half up
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  listed_call: LEJ27-20270402-240-C-A
  listed_hedged: B1:LEJ27-20270402-240-C-A_S0.25:LEJ27@232
steps:
  # A strategy with a hedge trades at least ten, even in listed options.
  - at: 09:00
    by: mm1
    place_order: {id: a, series: listed_hedged, side: sell, quantity: 9, price: 3}
    expect:
      rejected: {reason: below_minimum}
  - by: mm1
    place_order: {id: a, series: listed_hedged, side: sell, quantity: 100, price: 3}
  - by: fund
    place_order: {id: a, series: listed_hedged, side: buy, quantity: 10, price: 3}
    expect:
      strategy_trade: {price: 3, premium: 12000, futures: 3}
      trade: {series: listed_call, price: 3}
  # Nothing is carried from one fill to the next.
  - by: fund
    place_order: {id: b, series: listed_hedged, side: buy, quantity: 10, price: 3}
    expect:
      strategy_trade: {futures: 3}
  - by: fund
    place_order: {id: c, series: listed_hedged, side: buy, quantity: 13, price: 3}
    expect:
      strategy_trade: {futures: 3}
    positions: {fund: {listed_call: 33, LEJ27: -9}, mm1: {listed_call: -33, LEJ27: 9}}
