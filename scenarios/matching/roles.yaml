name: Each role sends only its own commands
rules: [101A02.A]
date: 2027-01-12
settlements: {LEG27: 230}
accounts: {firm: {role: member}, ranch: {member: firm}}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: ranch
    place_order: {id: o1, series: standard, side: buy, quantity: 1, price: 1, account: fund}
    expect:
      rejected: {reason: not_permitted}
  - by: ranch
    halt: {product: LE}
    expect:
      rejected: {reason: not_permitted}
  - by: official
    set_settlement: {future: LEG27, price: 230}
    expect:
      rejected: {reason: not_permitted}
  - by: clearing
    place_order: {id: o2, series: standard, side: buy, quantity: 1, price: 1, account: ranch}
    expect:
      rejected: {reason: not_permitted}
  - by: firm
    place_order: {id: o3, series: standard, side: buy, quantity: 1, price: 1, account: ranch}
    expect:
      rejected: {reason: not_permitted}
  - by: official
    place_order: {id: o4, series: standard, side: buy, quantity: 1, price: 1, account: ranch}
  - by: official
    place_order: {id: o5, series: standard, side: buy, quantity: 1, price: 1, account: fund}
  - by: mm1
    place_order: {id: o6, series: standard, side: sell, quantity: 2, price: 1}
  - by: firm
    exercise: {id: n1, series: standard, quantity: 1, account: fund}
    expect:
      rejected: {reason: not_permitted}
  - by: firm
    exercise: {id: n2, series: standard, quantity: 1, account: ranch}
    expect:
      notice_accepted: {account: ranch}
