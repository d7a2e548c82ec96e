name: In an open series a limit executes as soon as its RFQ is accepted
rules: [101A36, 101A37]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
venue: {acceptance: official}
steps:
  - at: 09:00
    by: fund
    submit_rfq: {id: r, series: call, quantity: 10}
  - by: official
    accept_rfq: {account: fund, id: r}
  - at: 09:10
    by: mm1
    place_order: {id: a, series: call, side: sell, quantity: 20, price: 2.5}
  - by: mm2
    place_order: {id: a, series: call, side: sell, quantity: 40, price: 2.6}
  - by: ranch
    submit_rfq: {id: r, series: call, quantity: 25, side: buy, limit: 3}
    expect:
      rfq_queued: {account: ranch}
      trade: []
  # The five left of the first offer would be under the minimum, so they are cancelled.
  - by: official
    accept_rfq: {account: ranch, id: r}
    expect:
      trade:
        - {price: 2.5, quantity: 15, aggressor: buy}
        - {price: 2.6, quantity: 10, aggressor: buy}
      order_cancelled: {account: mm1, quantity: 5, reason: below_minimum}
  - by: fund
    execute_rfq: {id: r, side: buy, limit: 2.6, all_or_none: true}
    expect:
      order_accepted: {id: r, time_in_force: fok}
      trade: {price: 2.6, quantity: 10, buyer: fund}
