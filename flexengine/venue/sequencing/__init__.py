"""Puts commands in one order, runs them on the engine, and commits them in batches."""
