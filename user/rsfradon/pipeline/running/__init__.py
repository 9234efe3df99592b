"""Batches, memory, workers, ranks and resuming."""
