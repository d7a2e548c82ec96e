name: Strikes that are not yet listed follow a corrected price
rules: [101A01.E, 201A01.E]
date: 2027-01-12
settlements: {LEJ27: 230, LBSH27: 650}
steps:
  # Lumber's band begins from its first settlement, and later settlements never extend it.
  - at: 09:30
    by: clearing
    set_settlement: {future: LBSH27, price: 560, date: 2027-01-11}
    strikes: {LBSH27-20270226: {lowest: 550, highest: 750}}
  - at: 14:00
    by: clearing
    import_settlements:
      settlements: [{future: LEJ27, date: 2027-01-12, price: 230, high: 320, low: 230}]
  - by: clearing
    import_settlements:
      settlements: [{future: LEJ27, date: 2027-01-12, price: 230, high: 232, low: 230}]
  - at: 2027-01-13 08:00
    strikes:
      LEJ27-20270402: {lowest: 206, highest: 256}
      LBSH27-20270226: {lowest: 460, highest: 750}
