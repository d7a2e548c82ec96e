name: Each side of a post-only quote is reported as post-only
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A, put: LEG27-20270205-230-P-A}
steps:
  - at: 09:00
    by: mm1
    place_quote:
      {id: q1, series: call, bid: 2.4, bid_quantity: 5, ask: 2.6, ask_quantity: 5, post_only: true}
    expect:
      order_accepted: [{side: buy, post_only: true}, {side: sell, post_only: true}]
  - by: mm1
    mass_quote: {id: q2, quotes: [{series: put, bid: 2.4, bid_quantity: 5}], post_only: true}
    expect:
      order_accepted: {series: put, post_only: true}
