name: Hogs wait for contrary instructions, but are judged by expiry day's settlement
rules: [152A02.A, 152A32.A]
date: 2027-02-11
settlements: {HEG27: 85}
symbols: {hogs_std: HEG27-20270212-86-C-A, flex: HEG27-20270212-86-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: flex, quantity: 10}
  - at: 09:05
    by: official
    record_trade: {id: t1, series: flex, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: official
    record_trade: {id: t2, series: hogs_std, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - at: 2027-02-12 14:00
    by: clearing
    set_settlement: {future: HEG27, price: 86.025}
  - at: 2027-02-16 14:00
    by: clearing
    set_settlement: {future: HEG27, price: 85, final: true}
  - by: ranch
    exercise: {id: n1, series: hogs_std, quantity: 1}
    expect:
      rejected: {reason: exercise_not_allowed}
  - at: 19:00:00.001
    by: ranch
    abandon: {id: n2, series: flex, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 152A32.A}
  - at: 20:00
    expect:
      exercised: {series: flex, quantity: 10, marked_on: 2027-02-16}
      future_closed: []
  - at: 2027-02-17 19:00:00.001
    by: ranch
    abandon: {id: n3, series: hogs_std, quantity: 1}
    expect:
      rejected: {reason: deadline_passed, rule: 152A02.A}
  # The future has expired, so the run that finishes its options closes it at its final price.
  - at: 20:00
    expect:
      exercised: {series: hogs_std, quantity: 10}
      future_closed:
        - {account: mm1, quantity: -20, price: 85}
        - {account: ranch, quantity: 20, price: 85}
    positions: {ranch: {HEG27: 0}}
