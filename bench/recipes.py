"""The manual's jobs on land data, image gathers and a VSP: python bench/recipes.py."""

import logging

import numpy as np

from common import print_row
from rsfradon_synthetic.experiments.recipes import JOBS, scores

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print_row("job", "untouched", "signal", header=True)
    for name in JOBS:
        means = np.mean([scores(name, seed) for seed in range(3)], axis=0)
        print_row(name, *(f"{mean:.1f}" for mean in means))
