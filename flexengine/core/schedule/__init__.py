"""What the clock and officials do to a whole product: sessions, halts and new settings."""
