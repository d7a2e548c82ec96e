name: The run may wait until 45 minutes before the next open
rules: [101A02.B]
date: 2027-01-12
settlements: {LEG27: 230}
venue: {clearing_run: 07:45}
symbols: {standard: LEG27-20270205-230-C-A}
steps:
  - at: 09:00
    by: official
    record_trade: {id: t1, series: standard, buyer: ranch, seller: mm1, quantity: 10, price: 2}
  - by: ranch
    exercise: {id: n1, series: standard, quantity: 4}
  # A notice sent before the run, but on the next day, belongs to that day.
  - at: 2027-01-13 07:00
    by: ranch
    exercise: {id: n2, series: standard, quantity: 1}
    expect:
      exercised: []
  - at: 07:45
    expect:
      assigned: {account: mm1, quantity: 4, marked_on: 2027-01-12}
  - at: 2027-01-14 07:45
    expect:
      assigned: {account: mm1, quantity: 1, marked_on: 2027-01-13}
