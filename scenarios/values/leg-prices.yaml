name: A strategy's leg prices start from the legs' values
date: 2027-01-12
settlements: {LEJ27: 232}
symbols:
  put: LEJ27-20270402-228-P-A
  call: LEJ27-20270402-240-C-A
  fence: B1:LEJ27-20270402-228-P-A_S1:LEJ27-20270402-240-C-A
steps:
  # At the product's 16%, the put is worth 5.063 and the call 3.767. They round to 5.075 and 3.775.
  # The fence trades three ticks above their difference: one for each leg, and one more for the first.
  - at: 09:00
    by: official
    record_trade: {id: t1, series: fence, buyer: ranch, seller: mm1, quantity: 10, price: 1.375}
    expect:
      trade:
        - {series: put, price: 5.125, buyer: ranch}
        - {series: call, price: 3.75, buyer: mm1}
