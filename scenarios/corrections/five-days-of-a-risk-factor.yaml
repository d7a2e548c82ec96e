name: A supplied risk factor serves for five business days
rules: [101A01.F]
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {LEG27-20270205-206-C-A: 0.05}
symbols: {call: LEG27-20270205-206-C-A}
steps:
  # The factor is for the 11th, and the 18th is a holiday.
  - at: 2027-01-19 09:00
    series: {call: {risk_factor: 0.05}}
  - at: 2027-01-20 09:00
    series: {call: {risk_factor: 0.9993}}
