name: The expiring month's lower limit starts at a different moment in each product
rules: [152A01.F, 201A01.F, 57A01.E]
date: 2027-02-05
settlements: {HEG27: 85, LBSH27: 560, DYG27: 60}
steps:
  - at: 09:00
    by: clearing
    set_futures_position: {account: fund, future: HEG27, quantity: 951}
  - by: clearing
    set_futures_position: {account: fund, future: HEJ27, quantity: 4100}
  - by: clearing
    set_futures_position: {account: fund, future: LBSH27, quantity: -436}
  - by: clearing
    set_futures_position: {account: fund, future: DYG27, quantity: 201}
  - by: clearing
    set_futures_position: {account: ranch, future: HEG27, quantity: 950}
  - by: clearing
    set_futures_position: {account: ranch, future: LBSH27, quantity: -435}
  - by: clearing
    set_futures_position: {account: ranch, future: DYG27, quantity: 200}
  # Hogs: the close of the month's fifth business day.
  - at: 13:04:59.999
    expect:
      limit_breached: []
  - at: 13:05
    expect:
      limit_breached: {owner: fund, future: HEG27, limit: 950}
  # Whey's last five trading days are 24 February to 2 March.
  - at: 2027-02-23 13:09:59.999
    expect:
      limit_breached: []
  - at: 13:10
    expect:
      limit_breached: {owner: fund, future: DYG27, limit: 200}
  # Lumber: the first day of the delivery month.
  - at: 2027-02-28 23:59:59.999
    expect:
      limit_breached: []
  - at: 2027-03-01 09:00
    expect:
      limit_breached: {owner: fund, future: LBSH27, limit: 435}
