name: Protection with no maximum is off, and its event has no window
date: 2027-01-12
steps:
  - at: 09:00
    by: mm1
    set_protection: {product: LE, window_seconds: 10}
    expect:
      protection_set: {window_seconds: null}
