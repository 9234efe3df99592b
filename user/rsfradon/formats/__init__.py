"""Files, pipes and arrays as datasets, and the way back."""
