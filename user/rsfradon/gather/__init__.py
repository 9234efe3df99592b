"""What happens to one gather. Read process.py first."""
