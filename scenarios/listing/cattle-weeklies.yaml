name: Three weeklies, each on the first future whose option outlives it
rules: [101A01.D, 101A01.E, 101A01.I]
date: 2027-01-21
settlements: {LEG27: 230, LEJ27: 240.5}
steps:
  - at: 09:00
    strikes:
      LEG27-20270122: {lowest: 206, highest: 254, count: 49}
      LEG27-20270129: {count: 49}
      LEG27-20270212: {count: 0}
      LEJ27-20270212: {lowest: 217, highest: 264, count: 48}
      LEJ27-20270219: {count: 0}
  - by: clearing
    record_futures_price: {future: LEG27, price: 233}
  # New strikes come up to and including the last day.
  - at: 2027-01-22 08:30
    by: fund
    place_order: {id: o1, series: LEG27-20270122-257-C-A, side: buy, quantity: 1, price: 1}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEJ27, price: 250}
  # A new weekly starts from the latest settlement; an older one keeps what it had.
  - at: 2027-01-25 08:30
    strikes:
      LEJ27-20270212: {lowest: 217, highest: 274}
      LEJ27-20270219: {lowest: 226, highest: 274}
