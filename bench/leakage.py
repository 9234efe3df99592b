"""The estimate of leakage beside the truth, on runs that are sound and on runs that are not.

python bench/leakage.py [SEED ...]
"""

import logging
import os
import sys
from itertools import pairwise

import numpy as np

from common import print_row
from rsfradon_synthetic.experiments.leakage import measured

BINS = 0.0, 0.02, 0.1, 0.25, 0.6, 1.0


def main(seeds: list[int]) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    true, estimate, warns = measured(seeds).T
    print_row("primaries lost", "runs", "median truth", "median estimate", "warned", header=True)
    for i, bin_ in enumerate(pairwise(BINS)):
        chosen = np.digitize(true, BINS[1:-1]) == i
        medians = (f"{np.median(one[chosen]):.1%}" for one in (true, estimate))
        print_row(
            "{:.0%} to {:.0%}".format(*bin_), chosen.sum(), *medians, f"{warns[chosen].mean():.0%}"
        )


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [1, 2])
