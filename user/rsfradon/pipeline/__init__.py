"""Gathers in, results out: batches, memory, threads, ranks and resuming."""
