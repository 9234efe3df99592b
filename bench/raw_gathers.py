"""Three ways to demultiple raw gathers: python bench/raw_gathers.py.

The first is vnmo=. The second is parabolas on gathers that were corrected before. The third is
hyperbolas, cut at 0.9 times the picked velocity. Raw results are corrected and muted afterwards,
and all are scored as in quality.py. The hyperbolas are slow, and take the first seed only.
"""

import logging
import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from common import print_row
from rsfradon_synthetic import earth
from rsfradon_synthetic.experiments.raw_gathers import PARABOLAS, VELOCITIES, figures
from rsfradon_synthetic.experiments.trials import SEEDS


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
