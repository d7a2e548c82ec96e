"""FIX 4.4 as data: bytes to messages and back, and our values as fields. It has no state."""
