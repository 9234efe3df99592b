#!/usr/bin/env python3
"""sfradonsparse, for Madagascar's own build. Its parameters are in rsfradon.options."""

from rsfradon.cli.main import radonsparse

if __name__ == "__main__":
    radonsparse()
