name: Yesterday's prices list their strikes today if they come before the open
rules: [101A01.E, 201A01.E, 60A01.E]
date: 2027-01-12
settlements: {LEM27: 224, LEQ27: 224, LBSH27: 560, CSCG27: 170}
steps:
  # Today's sale is for tomorrow's strikes, whatever else arrives.
  - at: 2027-01-13 07:00
    by: clearing
    record_futures_price: {future: LEM27, price: 210}
  - by: clearing
    set_settlement: {future: LEM27, price: 230, date: 2027-01-12}
    strikes: {LEM27-20270604: {lowest: 200, highest: 254}}
  - by: clearing
    import_settlements:
      settlements:
        - {future: CSCG27, date: 2027-01-12, price: 180}
        - {future: LBSH27, date: 2027-01-12, price: 580, high: 571, low: 560}
    strikes:
      CSCG27-20270302: {lowest: 85, highest: 270}
      LBSH27-20270226: {lowest: 460, highest: 670}
  # Once the market has opened, they wait for the next trading day.
  - at: 08:30
    by: clearing
    set_settlement: {future: LEQ27, price: 230, date: 2027-01-12}
    strikes: {LEQ27-20270806: {lowest: 200, highest: 248}}
  - at: 2027-01-14 00:00
    strikes:
      LEM27-20270604: {lowest: 186, highest: 254}
      LEQ27-20270806: {lowest: 200, highest: 254}
