name: Hogs list even strikes within 24 cents, and odd ones within 6 in the first two months
rules: [152A01.E]
date: 2027-01-12
settlements: {HEG27: 85, HEJ27: 90, HEK27: 95}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    strikes:
      HEG27-20270212: {lowest: 62, highest: 108, count: 31}
      HEJ27-20270414: {lowest: 66, highest: 114, count: 31}
      HEK27-20270514: {lowest: 72, highest: 118, count: 24}
  - at: 14:00
    by: clearing
    set_settlement: {future: HEG27, price: 87}
  # That adds 93 and 110.
  - at: 2027-01-13 08:30
    strikes: {HEG27-20270212: {lowest: 62, highest: 110, count: 33}}
    series: {HEG27-20270212-93-P-A: {standard: true}, HEG27-20270212-95-P-A: {standard: false}}
  - at: 2027-02-12 08:30
    strikes: {HEK27-20270514: {count: 24}}
  - at: 2027-02-16 08:30
    strikes: {HEK27-20270514: {count: 31}}
