name: Yesterday's prices can come from a file
rules: [101A01.E]
date: 2027-01-12
settlements: settlements.csv
symbols: {cattle_std: LEG27-20270205-230-C-A, hogs_std: HEG27-20270212-86-C-A}
steps:
  - at: 09:30
    by: fund
    place_order: {id: o1, series: cattle_std, side: buy, quantity: 1, price: 1}
    strikes: {LEG27-20270205: {lowest: 207, highest: 254}}
  - by: fund
    place_order: {id: o2, series: hogs_std, side: buy, quantity: 1, price: 1}
    strikes: {HEG27-20270212: {lowest: 62, highest: 108}}
