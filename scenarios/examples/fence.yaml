name: A rancher buys a fence as one trade, and it is marked that evening
date: 2027-01-12
venue: {safeguards: true}
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270312-225-P-E
  call: LEJ27-20270312-240-C-E
  fence: B1:put_S1:call
steps:
  # The rancher buys the put, and sells the call to pay for it.
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: fence, quantity: 20, side: buy, limit: 0.5}
    values: {fence: {value: 0.138264, delta: -0.616439}}
  # A strategy with legs on both sides may have a price of zero or less.
  - at: +1m
    by: mm1
    place_quote: {id: q1, series: fence, bid: -0.2, bid_quantity: 20, ask: 0.2, ask_quantity: 20}
  # One fill of the strategy is one trade in each leg, and positions are held in the legs.
  - at: +4m
    positions: {ranch: {put: 20, call: -20}}
    expect:
      strategy_trade: {series: fence, price: 0.2, quantity: 20, buyer: ranch, seller: mm1}
      trade:
        - {trade: 1, series: put, price: 3.05, quantity: 20, buyer: ranch, seller: mm1}
        - {trade: 2, series: call, price: 2.85, quantity: 20, buyer: mm1, seller: ranch}
  # A safeguard catches a slipped decimal point.
  - by: mm1
    place_order: {id: slip, series: put, side: buy, quantity: 10, price: 30.5}
    expect:
      rejected: {reason: needs_confirmation}
  # The future falls, so the put gains and the call loses.
  - at: 14:00
    by: clearing
    set_settlement: {future: LEJ27, price: 228}
  - at: 20:00
    expect:
      series_marked: [{series: put, price: 4.425}, {series: call, price: 1.825}]
