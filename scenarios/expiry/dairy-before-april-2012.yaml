name: Until the March 2012 contract, USDA announced on Fridays
rules: [60A01.I, 57A01.H]
date: 2012-01-10
settlements: {DYG12: 60, CSCH12: 170, CSCJ12: 170}
steps:
  - at: 09:30
    strikes:
      DYG12-20120301: {count: 21}
      CSCH12-20120329: {count: 69}
      CSCJ12-20120501: {count: 69}
