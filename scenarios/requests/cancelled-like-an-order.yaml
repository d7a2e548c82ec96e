name: Whatever cancels an account's orders cancels its waiting limits
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: limited, series: call, quantity: 10, side: buy, limit: 2.5}
  - by: ranch
    submit_rfq: {id: plain, series: call, quantity: 10}
  - by: ranch
    cancel_all: {quotes_only: true}
    expect:
      rfq_cancelled: []
  - by: ranch
    cancel_all: {product: HE}
    expect:
      rfq_cancelled: []
  - by: ranch
    cancel_all:
    expect:
      rfq_cancelled: {id: limited, reason: requested}
  - by: fund
    set_cancel_on_disconnect: {enabled: true}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
  - disconnected: {account: fund}
    expect:
      rfq_cancelled: {account: fund, reason: disconnected}
  - by: packer
    submit_rfq: {id: r, series: call, quantity: 10, side: buy, limit: 2.5}
  - by: official
    suspend_account: {account: packer}
    expect:
      rfq_cancelled: {account: packer, reason: account_suspended}
  - by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 30, price: 2.5}
  - at: 09:05
    expect:
      trade: []
