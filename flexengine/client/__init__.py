"""A typed asyncio client for a running venue."""
