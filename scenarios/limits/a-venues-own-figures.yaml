name: The expiring month's limit applies with no general limit, and never raises a lower one
rules: [152A01.F, 201A01.F]
date: 2027-03-01
venue:
  products:
    LBS: {limits: {contracts: null}}
    HE: {limits: {contracts: 500}}
steps:
  - at: 09:00
    limits: {fund: {LBSH27: {limit: 435}, LBSK27: {limit: null}}}
  - at: 2027-04-08 09:00
    limits: {fund: {HEJ27: {limit: 500}}}
