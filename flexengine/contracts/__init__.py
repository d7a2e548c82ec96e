"""What is traded: products, their calendars and expiries, symbols and prices."""
