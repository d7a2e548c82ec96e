"""The HTTP routes. Each checks its caller, asks the venue, and encodes the answer."""
