"""result=filled on the raw streamer line, beside its peers: python bench/filling.py [SEED ...].

Traces are taken from gathers of 60, and made again. Each cell gives the mean dB of the made traces:
whole, and then inside a mute at 30% of stretch. We get velocities that are 3% slow. The peers get
the exact ones, no stretch mute, and the best setting of their grid for each gather.
"""

import logging
import sys
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

import peers
from common import print_row
from rsfradon_synthetic import marine_line
from rsfradon_synthetic.experiments.filling import MISSING, Case, linear, make, ours
from rsfradon_synthetic.experiments.trials import Trial

AXIS = {"parab": True, "x0": marine_line.FAR, "np": 91, "p0": -0.1, "dp": 0.01}


def fista(case: Case) -> tuple[float, float]:
    known = case.offsets[~case.missing]
    trial = Trial(known, case.corrected, AXIS, None, case.scores, case.offsets)
    tried = [peers.fista(share, trial) for share in peers.FISTA_GRID[1:5]]
    whole, inside = np.max([case.scores(case.uncorrected(one)) for one in tried], axis=0)
    return whole, inside


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = [int(seed) for seed in sys.argv[1:]] or [0, 1, 2]
    contenders: dict[str, Callable[[Case], tuple[float, float]]] = {"sfradonsparse": ours}
    contenders |= {"linear": linear} | ({"FISTA": fista} if find_spec("pylops") else {})
    print_row("filled", *contenders, header=True)
    for name in MISSING:
        cases = [make(name, seed) for seed in seeds]
        means = [np.mean([one(case) for case in cases], axis=0) for one in contenders.values()]
        print_row(name, *("{:.1f}, {:.1f}".format(*mean) for mean in means))
