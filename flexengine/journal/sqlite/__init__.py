"""The journal in one SQLite file, in a data folder that one venue uses at a time."""
