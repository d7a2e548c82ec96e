name: One contract is exercised, assigned or abandoned like any number
rules: [101A02.A, 101A02.B]
date: 2027-02-04
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-220-C-A, put: LEG27-20270205-240-P-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: put, buyer: packer, seller: mm2, quantity: 1, price: 10}
  - by: packer
    exercise: {id: n1, series: put, quantity: 1}
  - by: official
    record_trade: {id: t2, series: call, buyer: ranch, seller: mm1, quantity: 1, price: 10}
  - by: ranch
    abandon: {id: n2, series: call, quantity: 1}
  # This holder gives both kinds of instruction, and then sells out. Neither outlives the position.
  - by: official
    record_trade: {id: t3, series: call, buyer: fund, seller: mm1, quantity: 2, price: 10}
  - by: fund
    exercise: {id: n3, series: call, quantity: 1}
  - by: fund
    abandon: {id: n4, series: call, quantity: 1}
  - by: official
    record_trade: {id: t4, series: call, buyer: mm1, seller: fund, quantity: 2, price: 10}
    series: {call: {volume: 5, open_interest: 1}}
  # A correction to nothing is in order even for a short account.
  - at: 19:00
    by: clearing
    correct_exercise: {account: mm1, series: call, quantity: 0, reason: clerical_error}
  - at: 20:00
    expect:
      exercised: {account: packer, quantity: 1, futures: -1}
      assigned: {account: mm2, quantity: 1, futures: 1}
    series: {call: {volume: 0, open_interest: 1}}
  - at: 2027-02-05 09:00
    by: official
    record_trade: {id: t5, series: call, buyer: fund, seller: mm1, quantity: 2, price: 10}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 230}
  - at: 20:00
    expect:
      exercised: {account: fund, quantity: 2}
      assigned: {account: mm1, quantity: 2}
      expired: [{account: mm1, quantity: -1}, {account: ranch, quantity: 1}]
