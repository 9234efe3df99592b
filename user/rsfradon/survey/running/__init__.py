"""A run on files: its writers, its ranks, and resuming."""
