"""The core: every rule of the venue, with no I/O, clock or unseeded randomness.

`engine.Engine` takes a command and returns events. Below it, each layer imports only those to its
right: schedule > clearing > trading > risk > positions, valuation > instruments > book.

There is no rollback. A handler takes the state, the account that the command acts for, and the
command, and it raises any Refusal before it changes anything.

An `i64` is an int that the compiled core keeps as a machine word. Arithmetic with one stays a
word, so totals of futures equivalents, which can outgrow it, are always plain ints.
"""
