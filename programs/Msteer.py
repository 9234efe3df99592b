#!/usr/bin/env python3
"""sfsteer, for Madagascar's own build. Its parameters are in rsfradon.options."""

from rsfradon.cli.main import steer

if __name__ == "__main__":
    steer()
