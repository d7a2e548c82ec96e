name: Each change of the session and the RFQ window is announced once, on the minute
rules: [101A34]
date: 2027-01-12
steps:
  - at: 08:29:59.999
    expect:
      session_changed: []
  - at: 08:30
    expect:
      session_changed:
        - {product: LE, session: open, window: not_open}
        - {product: HE, session: open, window: not_open}
  - at: 08:40
    expect:
      session_changed: [{product: LE, window: open}, {product: HE, window: open}]
  # Dairy has no flexible options, so its window never opens.
  - at: 12:34:59.999
    expect:
      session_changed:
        - {product: LBS, time: 09:00, session: open, window: not_open}
        - {product: CSC, time: 09:05, session: open, window: shut}
        - {product: DY, time: 09:05, session: open, window: shut}
        - {product: LBS, time: 09:10, session: open, window: open}
  - at: 12:35
    expect:
      session_changed:
        - {product: LE, session: open, window: shut}
        - {product: HE, session: open, window: shut}
  - at: 13:05
    expect:
      session_changed: [{product: LE, session: closed}, {product: HE, session: closed}]
  # A day can be closed until its clearing run, and not after.
  - at: 20:00
    by: official
    close_day: {product: LE, date: 2027-01-12}
    expect:
      rejected: {reason: invalid_date}
