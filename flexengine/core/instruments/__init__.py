"""What can be traded: products, futures months, series, and their ticks, strikes and hours."""
