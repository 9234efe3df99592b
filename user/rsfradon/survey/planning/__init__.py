"""What a run will do, decided once before a sample is read."""
