"""Linear algebra. Nothing here knows a Radon curve or a file."""
