name: New settings cannot move a weekly that is in use, and move one that is not
rules: [101A01.J]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {weekly: LEG27-20270115-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: weekly, buyer: ranch, seller: mm1, quantity: 1, price: 2}
  - configure:
      venue: {products: {LE: {last_trading_days: {weekly: {2027-01-15: 2027-01-14}}}}}
    expect:
      rejected: {reason: terms_fixed, rule: 101A01.J}
  - configure:
      venue: {products: {LE: {last_trading_days: {weekly: {2027-01-22: 2027-01-21}}}}}
    series:
      LEG27-20270121-230-C-A: {standard: true}
      LEG27-20270122-230-C-A: {standard: false}
  # Listing no more weeklies alters none.
  - configure:
      venue: {products: {LE: {options: {weeklies: 0}}}}
    series: {weekly: {standard: true}}
