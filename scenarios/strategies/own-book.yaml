name: A strategy has its own book, and positions are held only in its legs
rules: [101A37]
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  fence: B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E
steps:
  - at: 09:00
    by: ranch
    submit_rfq: {id: r, series: fence, quantity: 10}
  - at: 09:05
    by: mm1
    place_order: {id: p, series: put, side: sell, quantity: 10, price: 3}
  - by: mm1
    place_order: {id: c, series: call, side: buy, quantity: 10, price: 3}
  # The legs' books add up to zero, and a bid of 1 does not trade with them.
  - by: ranch
    place_order: {id: a, series: fence, side: buy, quantity: 20, price: 1}
    expect:
      trade: []
  - by: ranch
    amend_order: {id: a, price: -0.5}
    book: {fence: {bids: [[-0.5, 20]], asks: []}}
  - by: mm2
    place_order: {id: a, series: fence, side: sell, quantity: 10, price: -0.5, post_only: true}
    expect:
      rejected: {reason: would_trade}
  - by: mm2
    place_order: {id: a, series: fence, side: sell, quantity: 10, price: -1}
    expect:
      strategy_trade: {price: -0.5, quantity: 10, premium: -2000, trades: [1, 2]}
    positions: {ranch: {put: 10, call: -10}, mm2: {put: -10, call: 10}}
    book: {put: {asks: [[3, 10]]}, call: {bids: [[3, 10]]}}
  - by: ranch
    cancel_all: {series: fence}
    book: {fence: {bids: []}}
