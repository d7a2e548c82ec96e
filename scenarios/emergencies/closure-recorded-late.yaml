name: A failure to open may be recorded after the bell, but not after the close
rules: [201A01.I]
date: 2027-02-25
settlements: {LBSH27: 560}
symbols: {lumber_std: LBSH27-20270226-560-C-A}
steps:
  - at: 09:30
    by: official
    record_trade: {id: t1, series: lumber_std, buyer: ranch, seller: mm1, quantity: 2, price: 2}
  - at: 2027-02-26 15:04:59
    by: official
    close_day: {product: LBS, date: 2027-02-26}
    series: {lumber_std: {last_day: 2027-03-01}}
  - at: 2027-03-01 15:05
    by: official
    close_day: {product: LBS, date: 2027-03-01}
    series: {lumber_std: {last_day: 2027-03-01}}
  - by: clearing
    set_settlement: {future: LBSH27, price: 570}
  - at: 20:00
    expect:
      exercised: {account: ranch, quantity: 2}
