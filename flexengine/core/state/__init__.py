"""What the engine knows. These classes keep their own totals straight and decide no rule.

A Floor has one Pit for each product. A Pit has Underlyings and Series, and a Series has a Book.
An Account's Holding in a Series is its position and working orders there.

An `i64` is an int that the compiled core keeps as a machine word. Arithmetic with one stays a
word, so totals of futures equivalents, which can outgrow it, are always plain ints.
"""
