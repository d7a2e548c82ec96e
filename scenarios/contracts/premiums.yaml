name: Ticks, the one half tick, and what a contract costs in each product
rules: [101A01.B, 152A01.B, 201A01.B, 101A01.C, 152A01.C, 201A01.C, 60A01.B, 60A01.C, 57A01.B,
  57A01.C]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560, CSCG27: 170, DYG27: 60}
symbols:
  cattle_std: LEG27-20270205-230-C-A
  hogs_std: HEG27-20270212-86-C-A
  lumber_std: LBSH27-20270226-560-C-A
  cheese: CSCG27-20270302-170-C-A
  whey: DYG27-20270302-60-C-A
steps:
  # One half tick trades, though it closes out neither party.
  - at: 09:30
    by: mm1
    place_order: {id: o1, series: cattle_std, side: sell, quantity: 1, price: 0.0125}
  - by: mm1
    place_order: {id: o2, series: hogs_std, side: sell, quantity: 1, price: 0.0125}
  - by: mm1
    place_order: {id: o3, series: lumber_std, side: sell, quantity: 1, price: 0.05}
  - by: mm1
    place_order: {id: o4, series: cheese, side: sell, quantity: 1, price: 0.05}
  - by: mm1
    place_order: {id: o5, series: whey, side: sell, quantity: 1, price: 0.0125}
  - by: fund
    place_order: {id: o6, series: cattle_std, side: buy, quantity: 1, price: 0.025}
    expect:
      trade: {price: 0.0125, premium: 5}
  - by: fund
    place_order: {id: o7, series: hogs_std, side: buy, quantity: 1, price: 0.025}
    expect:
      trade: {price: 0.0125, premium: 5}
  - by: fund
    place_order: {id: o8, series: lumber_std, side: buy, quantity: 1, price: 0.1}
    expect:
      trade: {price: 0.05, premium: 5.50}
  - by: fund
    place_order: {id: o9, series: cheese, side: buy, quantity: 1, price: 0.1}
    expect:
      trade: {price: 0.05, premium: 10}
  - by: fund
    place_order: {id: o10, series: whey, side: buy, quantity: 1, price: 0.025}
    expect:
      trade: {price: 0.0125, premium: 5.50}
  # Three half ticks is not a price.
  - by: fund
    place_order: {id: o11, series: cattle_std, side: buy, quantity: 1, price: 0.0375}
    expect:
      rejected: {reason: invalid_price, rule: 101A01.C}
  - by: fund
    place_order: {id: o12, series: hogs_std, side: buy, quantity: 1, price: 0.0375}
    expect:
      rejected: {reason: invalid_price, rule: 152A01.C}
  - by: fund
    place_order: {id: o13, series: lumber_std, side: buy, quantity: 1, price: 0.15}
    expect:
      rejected: {reason: invalid_price, rule: 201A01.C}
  - by: fund
    place_order: {id: o14, series: cheese, side: buy, quantity: 1, price: 0.15}
    expect:
      rejected: {reason: invalid_price, rule: 60A01.C}
  - by: fund
    place_order: {id: o15, series: whey, side: buy, quantity: 1, price: 0.0375}
    expect:
      rejected: {reason: invalid_price, rule: 57A01.C}
  # Nor is a quarter tick, or a cattle tick in cheese.
  - by: fund
    place_order: {id: o16, series: cattle_std, side: buy, quantity: 1, price: 0.00625}
    expect:
      rejected: {reason: invalid_price}
  - by: fund
    place_order: {id: o17, series: cheese, side: buy, quantity: 1, price: 0.025}
    expect:
      rejected: {reason: invalid_price}
