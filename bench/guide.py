"""guide= with the SRME model of the streamer line: python bench/guide.py [SEED ...].

Scores are mean dB from 1.5 to 3.6 s on three corrected gathers of each line. The useless guide is
the model of another earth. The cost is in plain runs.
"""

import logging
import sys

import numpy as np

from common import print_row
from rsfradon_synthetic.experiments.guide import demultiple, three_gathers

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = [int(seed) for seed in sys.argv[1:]] or [0, 1, 2]
    print_row("guide", "none", "SRME", "useless", "cost", header=True)
    for name in ("rugged", "fold30"):
        lines, guides = zip(*(three_gathers(name, seed) for seed in seeds), strict=True)
        columns = [None] * len(lines), guides, (*guides[1:], guides[0][:, ::-1])
        means = [np.mean(list(map(demultiple, lines, one)), axis=0) for one in columns]
        print_row(name, *(f"{mean[0]:.1f}" for mean in means), f"{means[1][1] / means[0][1]:.1f}")
