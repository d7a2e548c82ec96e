name: A month is listed the day after its first settlement
rules: [101A01.A, 101A01.E]
date: 2027-01-15
steps:
  - at: 09:00
    by: clearing
    set_settlement: {future: LEM27, price: 224}
    strikes: {LEM27-20270604: {count: 0}}
  # Yesterday's price is already the previous day's.
  - by: clearing
    set_settlement: {future: LEQ27, price: 224, date: 2027-01-14}
  - by: fund
    place_order: {id: o1, series: LEQ27-20270806-224-C-A, side: buy, quantity: 1, price: 1}
  - by: clearing
    set_settlement: {future: LEV27, price: 224, date: 2027-01-19}
    expect:
      rejected: {reason: invalid_date}
  - at: 2027-01-19 08:30
    by: fund
    place_order: {id: o2, series: LEM27-20270604-224-C-A, side: buy, quantity: 1, price: 1}
    strikes: {LEM27-20270604: {lowest: 200, highest: 248, count: 25}}
