"""A demultiple with velocities that are few, a little wrong, or absent.

    python bench/velocities.py [SEED ...]

Each cell gives the mean dB of the whole raw record, of the record after NMO and a mute, and of a
gather that has no multiples.
"""

import logging
import sys

import numpy as np

from common import print_row
from rsfradon_synthetic.experiments.velocities import CASES, PICKS, scores

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = [int(seed) for seed in sys.argv[1:]] or [0, 1, 2]
    print_row("case", *PICKS, header=True)
    for case in CASES:
        means = [np.mean([scores(case, picks, seed) for seed in seeds], axis=0) for picks in PICKS]
        print_row(case, *("{:.1f}, {:.1f}, {:.0f}".format(*mean) for mean in means))
