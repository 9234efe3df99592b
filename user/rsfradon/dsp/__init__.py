"""Signal processing on traces. Nothing here knows a curve, a method or a file."""
