"""Beylkin's discrete Radon transform: its matrices, and their inverses."""
