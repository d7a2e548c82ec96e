"""What an account may trade: position limits, the minimum size, and market-maker protection."""
