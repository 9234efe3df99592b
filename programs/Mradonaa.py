#!/usr/bin/env python3
"""sfradonaa, for Madagascar's own build. Its parameters are in rsfradon.options."""

from rsfradon.cli.main import radonaa

if __name__ == "__main__":
    radonaa()
