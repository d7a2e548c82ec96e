name: Cattle strikes, as a month comes from third nearest to nearest
rules: [101A01.E]
date: 2027-01-12
settlements: {LEG27: 230, LEJ27: 232.5, LEM27: 224.5}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    strikes:
      LEG27-20270205: {lowest: 206, highest: 254, count: 49}
      LEJ27-20270402: {lowest: 209, highest: 256, count: 48}
      LEM27-20270604: {lowest: 202, highest: 248, count: 24}
  - by: clearing
    record_futures_price: {future: LEG27, price: 229}
    strikes: {LEG27-20270205: {lowest: 206}}
  - by: clearing
    record_futures_price: {future: LEJ27, price: 232.975}
    strikes: {LEG27-20270205: {lowest: 206}}
  # A price at a strike counts; one a tick short does not.
  - at: 2027-01-13 08:30
    strikes:
      LEG27-20270205: {lowest: 205, highest: 254, count: 50}
      LEJ27-20270402: {lowest: 209, highest: 256, count: 48}
  - at: 2027-02-04 14:00
    by: clearing
    set_settlement: {future: LEM27, price: 240}
  # February has yet to expire, so June has only even strikes.
  - at: 2027-02-05 08:30
    strikes: {LEM27-20270604: {lowest: 202, highest: 264, count: 32}}
  # The one-cent band starts from the latest settlement: 216 to 264.
  - at: 2027-02-08 08:30
    strikes: {LEM27-20270604: {count: 56}}
    series: {LEM27-20270604-215-C-A: {standard: false}, LEM27-20270604-217-P-A: {standard: true}}
  - at: 2027-04-05 08:30
    strikes: {LEM27-20270604: {lowest: 202, highest: 264, count: 63}}
