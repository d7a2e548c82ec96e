name: One contract of surplus decides a tie, and so does a requester at its very limit
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols:
  buyers: LEG27-20270120-231.25-C-E
  sellers: LEG27-20270120-231.5-C-E
  low_bid: LEG27-20270120-231.75-C-E
  high_offer: LEG27-20270120-232.25-C-E
  cabinet: LEG27-20270120-260-C-E
steps:
  # Each of these requesters would like the other end of the tie.
  - at: 09:00
    by: ranch
    submit_rfq: {id: r1, series: buyers, quantity: 11, side: buy, price: 2.6}
  - by: mm1
    place_order: {id: o1, series: buyers, side: sell, quantity: 10, price: 2.4}
    book: {buyers: {indicative_price: 2.6, indicative_quantity: 10}}
  - by: ranch
    submit_rfq: {id: r2, series: sellers, quantity: 11, side: sell, price: 2.4}
  - by: mm1
    place_order: {id: o2, series: sellers, side: buy, quantity: 10, price: 2.6}
    book: {sellers: {indicative_price: 2.4, indicative_quantity: 10}}
  # Twenty match at 2.4 and at 2.6, with ten over. The first requester can trade only at 2.4.
  - by: ranch
    submit_rfq: {id: r3, series: low_bid, quantity: 10, side: buy, price: 2.4}
  - by: fund
    submit_rfq: {id: r4, series: low_bid, quantity: 20, side: sell, price: 2.4}
  - by: mm1
    place_order: {id: o3, series: low_bid, side: buy, quantity: 20, price: 2.6}
  - by: mm2
    place_order: {id: o4, series: low_bid, side: sell, quantity: 10, price: 2.6}
    book: {low_bid: {indicative_price: 2.4, indicative_quantity: 20}}
  # The same, the other way up.
  - by: ranch
    submit_rfq: {id: r5, series: high_offer, quantity: 10, side: sell, price: 2.6}
  - by: fund
    submit_rfq: {id: r6, series: high_offer, quantity: 20, side: buy, price: 2.6}
  - by: mm1
    place_order: {id: o5, series: high_offer, side: sell, quantity: 20, price: 2.4}
  - by: mm2
    place_order: {id: o6, series: high_offer, side: buy, quantity: 10, price: 2.4}
    book: {high_offer: {indicative_price: 2.6, indicative_quantity: 20}}
  # Prices can tie half a tick apart.
  - by: ranch
    submit_rfq: {id: r7, series: cabinet, quantity: 10, side: sell, price: 0.0125}
  - by: mm1
    place_order: {id: o7, series: cabinet, side: buy, quantity: 10, price: 0.025}
    book: {cabinet: {indicative_price: 0.025}}
  - at: 09:05
    expect:
      trade: [{price: 2.6}, {price: 2.4}, {price: 2.4}, {price: 2.6}, {price: 0.025}]
