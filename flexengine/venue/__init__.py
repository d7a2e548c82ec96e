"""The live venue: one asyncio sequencer round one engine."""
