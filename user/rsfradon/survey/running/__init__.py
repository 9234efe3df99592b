"""A job on files: workers, ranks and resuming."""
