"""Velocities from a raw gather: its sea floor, its semblance, and the path of its primaries."""
