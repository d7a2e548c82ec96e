name: A disconnection cancels only those RFQs that would yet become orders
date: 2027-01-12
settlements: {LEG27: 230}
venue: {acceptance: official}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 09:00
    by: ranch
    set_cancel_on_disconnect: {enabled: true}
  - by: ranch
    submit_rfq: {id: accepted, series: call, quantity: 10, side: buy, price: 2}
  - by: official
    accept_rfq: {account: ranch, id: accepted}
  - by: ranch
    submit_rfq: {id: unpriced, series: call, quantity: 10}
  - by: ranch
    submit_rfq: {id: priced, series: call, quantity: 10, side: buy, price: 2}
  - disconnected: {account: ranch}
    expect:
      rfq_cancelled: {id: priced, reason: disconnected}
      order_cancelled: {id: accepted, reason: disconnected}
