name: Five minutes with no trade, a signal for each RFQ, then trading until the close
rules: [101A35, 152A35, 201A35, 101A36, 152A36, 201A36, 101A37, 152A37, 201A37]
date: 2027-01-12
settlements: {LEG27: 230, HEG27: 85, LBSH27: 560}
venue: {acceptance: official}
accounts: {pit: {role: official}}
symbols:
  cattle: LEG27-20270120-231.25-C-A
  hogs: HEG27-20270120-85.25-C-A
  lumber: LBSH27-20270120-561-C-A
steps:
  - at: 09:30
    by: ranch
    submit_rfq: {id: le, series: cattle, quantity: 10, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: he, series: hogs, quantity: 10, side: buy, price: 2}
  - by: ranch
    submit_rfq: {id: lbs, series: lumber, quantity: 10, side: buy, price: 2}
  - by: fund
    submit_rfq: {id: joins, series: cattle, quantity: 10}
  # The interval runs from acceptance, not from submission.
  - at: 09:31
    by: official
    accept_rfq: {account: ranch, id: le}
    expect:
      interval_started: {series: cattle, ends_at: 09:36}
  - by: official
    accept_rfq: {account: ranch, id: he}
    expect:
      interval_started: {series: hogs, ends_at: 09:36}
  - by: official
    accept_rfq: {account: ranch, id: lbs}
    expect:
      interval_started: {series: lumber, ends_at: 09:36}
  - by: mm1
    place_order: {id: o1, series: cattle, side: sell, quantity: 30, price: 2}
    expect:
      trade: []
  - by: mm1
    place_order: {id: o2, series: hogs, side: sell, quantity: 30, price: 2}
    expect:
      trade: []
  - by: mm1
    place_order: {id: o3, series: lumber, side: sell, quantity: 30, price: 2}
    expect:
      trade: []
  - at: 09:35:59.999
    by: pit
    accept_rfq: {account: fund, id: joins}
    expect:
      interval_started: []
      interval_ended: []
  - by: official
    record_trade: {id: t1, series: cattle, buyer: fund, seller: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: interval_running, rule: 101A35}
  - by: official
    record_trade: {id: t2, series: hogs, buyer: fund, seller: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: interval_running, rule: 152A35}
  - by: official
    record_trade: {id: t3, series: lumber, buyer: fund, seller: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: interval_running, rule: 201A35}
  - by: fund
    report_trade: {id: v1, series: cattle, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: interval_running}
  - by: fund
    place_order: {id: o4, series: cattle, side: buy, quantity: 10, price: 2, time_in_force: fok}
    expect:
      rejected: {reason: interval_running}
  - at: 09:36
    expect:
      interval_ended:
        - {series: cattle, rfqs: [{rfq: 1, official: official}, {rfq: 4, official: pit}]}
        - {series: hogs, rfqs: [{rfq: 2, official: official}]}
        - {series: lumber, rfqs: [{rfq: 3, official: official}]}
    positions: {ranch: {cattle: 10, hogs: 10, lumber: 10}}
  - at: 13:04:59.999
    by: fund
    place_order: {id: o5, series: cattle, side: buy, quantity: 10, price: 2}
    expect:
      trade: {quantity: 10}
  - by: fund
    place_order: {id: o6, series: hogs, side: buy, quantity: 10, price: 2}
    expect:
      trade: {quantity: 10}
  - at: 15:04:59.999
    by: fund
    place_order: {id: o7, series: lumber, side: buy, quantity: 10, price: 2}
    expect:
      trade: {quantity: 10}
  - at: 2027-01-13 09:30
    by: fund
    place_order: {id: o8, series: cattle, side: buy, quantity: 10, price: 2}
    expect:
      rejected: {reason: series_not_open, rule: 101A34}
  - by: fund
    place_order: {id: o9, series: hogs, side: buy, quantity: 10, price: 2}
    expect:
      rejected: {reason: series_not_open, rule: 152A34}
  - by: fund
    place_order: {id: o10, series: lumber, side: buy, quantity: 10, price: 2}
    expect:
      rejected: {reason: series_not_open, rule: 201A34}
