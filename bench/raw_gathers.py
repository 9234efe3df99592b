"""Hyperbolas on raw gathers beside parabolas after NMO: python bench/raw_gathers.py.

The cut is 0.9 times the picked velocity. The result is then corrected, muted and scored
as in quality.py.
"""

import logging
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import earth
import rsfradon
from common import DT, print_row

METHODS = {
    "sfradonaa": rsfradon.radonaa,
    "sfsteer": rsfradon.steer,
    "sfradonsparse": rsfradon.radonsparse,
}
VELOCITIES = {"curve": "hyperbolic", "nv": 131, "v0": 1400, "dv": 12}
PARABOLAS = {"parab": True, "x0": earth.FAR, "pcut": earth.PCUT, **earth.P_AXIS}


def both_routes(name: str, method: Callable[..., Any]) -> str:
    gather = earth.make(name)
    given = {"offset": gather.offsets, "result": "signal"}
    raw = method(gather.raw, DT, vcut=0.9 * gather.velocity, **given, **VELOCITIES)
    arrival = np.hypot(DT * np.arange(earth.NT), gather.offsets[:, None] / gather.velocity)
    routes = (
        earth.sampled(raw, arrival) * (gather.data != 0),
        method(gather.data, DT, **given, **PARABOLAS),
    )
    return " / ".join(f"{earth.score(r, gather):.1f}, {earth.kept(r, gather):.0f}" for r in routes)


if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    print_row("case", "untouched", *METHODS, header=True)
    with ProcessPoolExecutor() as pool:
        for case in earth.CASES:
            cells, given = pool.map(partial(both_routes, case), METHODS.values()), earth.make(case)
            print_row(case, f"{earth.score(given.data, given):.1f}", *cells)
