#!/usr/bin/env python3
"""sfradonaa, for Madagascar's own build. Its parameters are in rsfradon.parameters."""

from rsfradon.cli.main import radonaa

if __name__ == "__main__":
    radonaa()
