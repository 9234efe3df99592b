"""Separation and interpolation in dB: our defaults beside tuned peers.

    python bench/quality.py [--no-peers]

Peers are found through RSFROOT and CWPROOT, and get the best of a grid for each case,
picked knowing the answer. The field row needs the Gulf of Mexico gather in ../shared/data.
"""

import logging
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import peers
import rsfradon
from common import SHARED, print_row
from peers import Contender
from rsfradon_synthetic import earth, gathers
from rsfradon_synthetic.experiments import trials
from rsfradon_synthetic.experiments.trials import Trial, ours

OURS: dict[str, list[Contender]] = {
    "sfradonaa": [partial(ours, rsfradon.radonaa)],
    "sfradonaa aa=y": [partial(ours, rsfradon.radonaa, aa=True)],
    "sfsteer": [partial(ours, rsfradon.steer)],
    "sfradonsparse": [partial(ours, rsfradon.radonsparse)],
}


def figures(contender: Contender, trial: Trial) -> tuple[float, ...]:
    return trial.measure(contender(trial))


def table(
    columns: dict[str, list[Contender]], cases: dict[str, list[Trial]], pool: ProcessPoolExecutor
) -> None:
    print_row("case", *columns, header=True)
    for case, group in cases.items():
        cells = []
        for grid in columns.values():
            runs = [pool.map(partial(figures, contender), group) for contender in grid]
            best = max((np.mean(list(run), axis=0) for run in runs), key=lambda mean: mean[0])
            cells.append(", ".join([f"{best[0]:.1f}", *(f"{kept:.0f}" for kept in best[1:])]))
        print_row(case, *cells)
    print()


def main(with_peers: bool) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    columns = (peers.installed() if with_peers else {}) | OURS
    marine = {name: [trials.wave_equation(name, s) for s in trials.SEEDS] for name in earth.CASES}
    exact = {name: [trials.parabolas(name, s) for s in trials.SEEDS] for name in gathers.CASES}
    if (SHARED / "data").is_dir():
        exact["field"] = [trials.field(SHARED / "data")]
    else:
        print("The field row is left out: ../shared/data is absent.\n")
    with ProcessPoolExecutor() as pool:
        auto = partial(ours, rsfradon.radonsparse, pcut="auto")
        table(columns | {"with pcut=auto": [auto]}, marine, pool)
        table(
            columns | {"with order=2": [partial(ours, rsfradon.radonsparse, order=2)]}, exact, pool
        )


if __name__ == "__main__":
    main("--no-peers" not in sys.argv)
