name: A clearing member withdraws a contrary instruction from an earlier day
rules: [101A02.A]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
accounts:
  fcm: {role: member}
  ranch: {member: fcm}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 20, price: 2}
  - by: ranch
    abandon: {id: n1, series: call, quantity: 15}
  - by: ranch
    abandon: {id: n2, series: call, quantity: 5}
  - at: 2027-02-05 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 240}
  - at: 19:00
    by: fcm
    cancel_notice: {account: ranch, id: n1}
    expect:
      notice_cancelled: {account: ranch, id: n1, notice: abandon, quantity: 15, reason: requested}
  - by: ranch
    cancel_notice: {id: n1}
    expect:
      rejected: {reason: unknown_notice}
  - at: 19:00:01
    by: ranch
    cancel_notice: {id: n2}
    expect:
      rejected: {reason: deadline_passed}
  - at: 20:00
    expect:
      exercised: {quantity: 15}
