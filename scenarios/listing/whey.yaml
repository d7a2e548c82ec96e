name: Whey strikes within 5 cents, by half cents in the first two months
rules: [57A01.D]
date: 2027-01-12
settlements: {DYF27: 60, DYG27: 60.2, DYH27: 60}
steps:
  - at: 09:30
    strikes:
      DYF27-20270202: {lowest: 55, highest: 65, count: 21}
      DYG27-20270302: {lowest: 55.5, highest: 65, count: 20}
      DYH27-20270330: {lowest: 55, highest: 65, count: 11}
  - by: clearing
    record_futures_price: {future: DYG27, price: 60.5}
  - by: clearing
    record_futures_price: {future: DYH27, price: 60.5}
  - at: 2027-01-13 09:05
    strikes: {DYG27-20270302: {highest: 65.5}, DYH27-20270330: {highest: 65, count: 11}}
  - at: 2027-02-02 14:00
    by: clearing
    set_settlement: {future: DYH27, price: 62}
  # Whole cents from 55 to 67, and half cents from 57.5 to 66.5.
  - at: 2027-02-03 09:05
    strikes: {DYH27-20270330: {lowest: 55, highest: 67, count: 23}}
