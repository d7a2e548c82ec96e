"""The engine: commands in, events out, with no I/O, no clock and no unseeded randomness."""
