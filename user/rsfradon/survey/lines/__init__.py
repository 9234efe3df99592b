"""Gathers out of cubes and lists of traces."""
