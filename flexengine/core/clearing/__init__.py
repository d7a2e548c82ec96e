"""After the trade: settlement prices, exercise, assignment, expiry and marks."""
