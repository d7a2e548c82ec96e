name: A tie goes to the first requester whose order could trade
rules: [101A36]
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270120-231.25-C-E}
steps:
  # This requester is first, but bids too little to count.
  - at: 09:00
    by: packer
    submit_rfq: {id: r1, series: call, quantity: 10, side: buy, price: 1}
  - by: ranch
    submit_rfq: {id: r2, series: call, quantity: 20, side: sell, price: 2.4}
  - by: fund
    submit_rfq: {id: r3, series: call, quantity: 20, side: buy, price: 2.6}
  - at: 09:05
    expect:
      trade: {price: 2.6, buyer: fund, seller: ranch}
