"""What an option on a future is worth: the one set of models for the venue, the client and bots.

The models work in binary floats, but only with the operations that IEEE 754 makes exact, so a
result is the same on every machine. For that reason this package is never compiled: a C compiler
may fuse a multiplication with an addition. A price is a Decimal again before it is used.
"""
