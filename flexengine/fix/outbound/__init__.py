"""The venue's events as FIX messages, for each session that may see them."""
