"""Made-up customers and prices, which the demo and the back-test share."""
