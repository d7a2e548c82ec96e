"""`flexengine demo`: a served sandbox venue, with everyone who would trade on it."""
