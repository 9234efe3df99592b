"""What every layer may use: the error, the log and the thread pool."""
