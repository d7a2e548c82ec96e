"""Reading what people write: text in any encoding, and errors that name the cause."""
