name: A holiday moves a serial a week on, and a weekly a day back
rules: [101A01.D, 101A01.I]
date: 2026-06-29
settlements: {LEQ26: 230}
steps:
  - at: 09:00
    strikes:
      LEQ26-20260702: {count: 49}
      LEQ26-20260710: {count: 0}
      LEQ26-20260717: {count: 49}
      LEQ26-20260724: {count: 49}
      LEQ26-20260731: {count: 0}
  - by: official
    list_series: {series: LEQ26-20260703-230-C-A}
    expect:
      rejected: {reason: invalid_expiry}
  - by: official
    list_series: {series: LEQ26-20260710-230-C-A}
    strikes: {LEQ26-20260710: {count: 1}}
  # July's serial delivers August, and no later future.
  - by: official
    list_series: {series: LEV26-20260710-230-C-A}
    expect:
      rejected: {reason: invalid_expiry}
