"""Who sees what, and how it reaches them: as a snapshot, live, or from history."""
