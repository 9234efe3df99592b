"""Three ways to demultiple raw gathers: python bench/raw_gathers.py.

The first is vnmo=. The second is parabolas on gathers that were corrected before. The third is
hyperbolas, cut at 0.9 times the picked velocity. Raw results are corrected and muted afterwards,
and all are scored as in quality.py. The hyperbolas are slow, and take the first seed only.
"""

import logging
import os
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import earth
import rsfradon
from common import DT, print_row
from trials import SEEDS

VELOCITIES: dict[str, Any] = {"curve": "hyperbolic", "nv": 131, "v0": 1400, "dv": 12}
PARABOLAS: dict[str, Any] = {"parab": True, "x0": earth.FAR, "pcut": earth.PCUT, **earth.P_AXIS}


def figures(gather: earth.Gather, is_raw: bool, **given: Any) -> tuple[float, float]:
    data = gather.raw if is_raw else gather.data
    signal = rsfradon.radonsparse(data, DT, offset=gather.offsets, result="signal", **given)
    if is_raw:
        arrival = np.hypot(DT * np.arange(earth.NT), gather.offsets[:, None] / gather.velocity)
        signal = earth.sampled(signal, arrival) * (gather.data != 0)
    return earth.score(signal, gather), earth.kept(signal, gather)


def cells(case: str) -> list[str]:
    gathers = [earth.make(case, seed) for seed in SEEDS]
    routes = (
        [figures(one, True, vnmo=one.velocity, **PARABOLAS) for one in gathers],
        [figures(one, False, **PARABOLAS) for one in gathers],
        [figures(one, True, vcut=0.9 * one.velocity, **VELOCITIES) for one in gathers[:1]],
    )
    return ["{:.1f}, {:.0f}".format(*np.mean(route, axis=0)) for route in routes]


if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    print_row("case", "vnmo=", "corrected before", "hyperbolas", header=True)
    with ProcessPoolExecutor() as pool:
        for case, row in zip(earth.CASES, pool.map(cells, earth.CASES), strict=True):
            print_row(case, *row)
