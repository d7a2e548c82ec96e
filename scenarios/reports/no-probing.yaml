name: A report tells its sender nothing of the other party's position
rules: [101A38, 101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {call: 1}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 10}
  - by: clearing
    set_futures_position: {account: mm1, future: LEG27, quantity: -6300}
  # Checks on positions wait until both reports agree.
  - at: 09:05
    by: mm1
    report_trade: {id: v1, series: call, side: sell, counterparty: ranch, quantity: 10, price: 2}
  - by: ranch
    report_trade: {id: v2, series: call, side: buy, counterparty: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: counterparty_refused}
      trade: []
  - by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
    expect:
      rejected: {reason: position_limit}
