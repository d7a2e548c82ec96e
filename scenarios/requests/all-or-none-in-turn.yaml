name: An all-or-none request goes whole in its first turn
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:00
    by: ranch
    submit_rfq: {id: r, series: call, quantity: 40, side: buy, limit: 2.5, all_or_none: true}
  - by: fund
    submit_rfq: {id: r, series: call, quantity: 40, side: buy, limit: 2.5}
  - at: 08:41
    by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 60, price: 2.5}
  # Whichever is drawn first, the other gets at most one turn before it.
  - at: 08:45
    positions: {ranch: {call: 40}, fund: {call: 20}}
