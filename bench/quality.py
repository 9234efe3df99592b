"""Separation and interpolation in dB: our defaults beside tuned peers.

    python bench/quality.py [--no-peers]

Peers are found through RSFROOT and CWPROOT, and get the best of a grid for each case,
picked knowing the answer. The field row needs the Gulf of Mexico gather in ../shared/data.
"""

import logging
import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray

import earth
import gathers
import peers
import rsfradon
import trials
from common import DT, SHARED, print_row
from peers import Contender
from trials import Trial


def ours(method: Callable[..., Any], trial: Trial, **more: Any) -> ndarray:
    given = {"offset": trial.offsets, **trial.axis, **more}
    if trial.pcut is not None:
        return method(trial.data, DT, result="signal", **{"pcut": trial.pcut, **given})
    if "order" in more:
        given["xspan"] = abs(trial.offsets).min(), abs(trial.offsets).max()
    panel = method(trial.data, DT, **given)
    return method(panel, DT, adj=False, **given | {"offset": trial.targets})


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
