#!/usr/bin/env python3
"""sfdrt, for Madagascar's own build. Its parameters are in rsfradon.options."""

from rsfradon.cli.main import drt

if __name__ == "__main__":
    drt()
