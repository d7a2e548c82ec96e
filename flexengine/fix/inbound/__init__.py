"""Requests from a FIX session: each becomes a command or a query, and gets an answer."""
