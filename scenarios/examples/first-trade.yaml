name: A rancher asks for a quote, and trades five minutes later
rules: [101A34, 101A35, 101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  # The rancher wants 20 calls, at a strike and expiry that the exchange does not list.
  # The limit is private: it only decides how far the request will go.
  - at: 08:45
    by: ranch
    submit_rfq: {id: r1, series: call, quantity: 20, side: buy, limit: 2.6}
    expect:
      interval_started: {ends_at: 08:50}
  # Two market makers respond. Both offers are within the limit, but nothing trades yet.
  - at: +1m
    by: mm1
    place_quote: {id: q1, series: call, bid: 2.3, bid_quantity: 30, ask: 2.55, ask_quantity: 30}
  - at: +2m
    by: mm2
    place_quote: {id: q2, series: call, bid: 2.3, bid_quantity: 30, ask: 2.5, ask_quantity: 30}
    expect:
      trade: []
  # The interval ends, and the request trades with the better offer, at that offer's price.
  - at: 08:50
    expect:
      trade: {price: 2.5, quantity: 20, buyer: ranch, seller: mm2, premium: 20000}
    positions: {ranch: {call: 20}, mm2: {call: -20}}
    book: {call: {bids: [[2.3, 60]], asks: [[2.5, 10], [2.55, 30]]}}
