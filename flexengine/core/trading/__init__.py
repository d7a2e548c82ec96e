"""Markets and what happens in them: RFQs, intervals, orders, quotes, trades and busts."""
