name: After downtime over the deadline, expiring series finish 30 minutes after the restart
rules: [101A02.A]
date: 2027-02-05
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: ranch
    exercise: {id: n1, series: call, quantity: 10}
  - at: 14:00
    by: clearing
    set_settlement: {future: LEG27, price: 231}
  - at: 18:50
    venue_stopped:
  - at: 19:50
    venue_started:
    expect:
      expiry_delayed: {product: LE, until: 20:20}
  - at: 20:10
    by: ranch
    cancel_notice: {id: n1}
    expect:
      clearing_finished: [{product: CSC}, {product: DY}, {product: HE}, {product: LBS}, {product: LE}]
      exercised: []
      rejected: {reason: deadline_passed}
  - by: clearing
    correct_exercise: {account: ranch, series: call, quantity: 4, reason: communication_failure}
  # A price that arrives meanwhile does not cut the wait short.
  - by: clearing
    set_settlement: {future: LEG27, price: 232}
  - at: 20:19:59
    positions: {ranch: {call: 10}}
  - at: 20:20
    expect:
      exercised: {quantity: 4, marked_on: 2027-02-05}
      expired: [{account: mm1, quantity: -6}, {account: ranch, quantity: 6}]
      marked_to_market: [{account: ranch, amount: 3200}, {account: mm1, amount: -3200}]
  - by: clearing
    correct_exercise: {account: ranch, series: call, quantity: 0, reason: clerical_error}
    expect:
      rejected: {reason: deadline_passed}
