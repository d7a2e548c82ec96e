name: A voice trade must have been lawful when it was agreed
rules: [101A33, 101A38]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    halt: {product: LE}
  - at: 09:01
    by: official
    resume: {product: LE}
  - by: official
    suspend_account: {account: mm1}
  - at: 09:02
    by: official
    reinstate_account: {account: mm1}
  - venue_stopped:
  - at: 09:03
    venue_started:
  - by: official
    record_trade: &trade {id: t1, series: call, buyer: ranch, seller: mm1, quantity: 1, price: 2, traded_at: 09:00:30}
    expect:
      rejected: {reason: halted, field: traded_at}
  - by: official
    record_trade: {<<: *trade, traded_at: 09:01:30}
    expect:
      rejected: {reason: account_suspended, field: traded_at}
  # The venue was down at this time, but no official had halted trading.
  - by: official
    record_trade: {<<: *trade, id: t2, traded_at: 09:02:30}
    expect:
      trade: {quantity: 1}
  - by: official
    record_trade: {<<: *trade, traded_at: 08:59:59}
    expect:
      trade: {quantity: 1}
  # A party's report never shows that the other was suspended.
  - by: ranch
    report_trade: {id: v1, series: call, side: buy, counterparty: mm1, quantity: 1, price: 2, traded_at: 09:01:30}
  - by: mm1
    report_trade: {id: v1, series: call, side: sell, counterparty: ranch, quantity: 1, price: 2}
    expect:
      rejected: {reason: account_suspended}
