name: Lumber keeps twenty strikes beyond any that a sale, bid or offer reaches
rules: [201A01.E]
date: 2027-01-12
settlements: {LBSH27: 562.5, LBSK27: 562.4}
steps:
  # Midway goes up.
  - at: 09:30
    strikes:
      LBSH27-20270226: {lowest: 465, highest: 665, count: 41}
      LBSK27-20270430: {lowest: 460, highest: 660, count: 41}
  - by: clearing
    record_futures_price: {future: LBSK27, price: 564.9}
  - by: clearing
    record_futures_price: {future: LBSK27, price: 555.1}
  - by: clearing
    record_futures_price: {future: LBSH27, price: 560}
  - by: clearing
    record_futures_price: {future: LBSH27, price: 581}
  - by: clearing
    set_settlement: {future: LBSK27, price: 600}
  - at: 2027-01-13 09:00
    strikes:
      LBSH27-20270226: {lowest: 460, highest: 680, count: 45}
      LBSK27-20270430: {lowest: 460, highest: 660, count: 41}
