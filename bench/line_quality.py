"""Demultiple of a streamer line in dB: our defaults beside tuned peers.

    python bench/line_quality.py [--no-peers] [case ...]

Our cells give the gathers, the stack and the AVO gradient of whole lines. A peer gets the best of
its grid on three gathers of each line, picked knowing the answer. LINE_CACHE may name a folder
that keeps the modelled shots.
"""

import logging
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import peers
import rsfradon
from common import print_row
from rsfradon_synthetic import marine_line
from rsfradon_synthetic.experiments.trials import SEEDS, Trial
from rsfradon_synthetic.marine_line import Line
from rsfradon_synthetic.workloads import DT

AXIS: dict[str, Any] = {"parab": True, "x0": marine_line.FAR, **marine_line.P_AXIS}
GIVEN = AXIS | {"pcut": marine_line.PCUT}
OURS: dict[str, Any] = {
    "sfradonaa": partial(rsfradon.radonaa, **GIVEN),
    "sfsteer": partial(rsfradon.steer, **GIVEN),
    "sfradonsparse": partial(rsfradon.radonsparse, **GIVEN),
    "follow=1": partial(rsfradon.radonsparse, follow=1, **GIVEN),
    "no axis, pcut=auto": partial(rsfradon.radonsparse, parab=True, pcut="auto"),
    "neighbours=4": partial(rsfradon.radonsparse, neighbours=4, **GIVEN),
}
SAMPLED = [17, 46, 79]


def our_scores(method: Any, line: Line) -> tuple[float, ...]:
    return marine_line.scores(method(line.data, DT, offset=line.offsets, result="signal"), line)


def peer_score(contender: peers.Contender, line: Line) -> float:
    results = [
        contender(Trial(x, data, AXIS, marine_line.PCUT, tuple, x))
        for x, data in zip(line.offsets, line.data, strict=True)
    ]
    return marine_line.scores(np.array(results), line)[0]


def row(case: str, grids: dict[str, list[peers.Contender]], pool: ProcessPoolExecutor) -> None:
    lines = list(pool.map(partial(marine_line.make, case), SEEDS))
    few = [line.part(SAMPLED) for line in lines]
    ours = [pool.map(partial(our_scores, method), lines) for method in OURS.values()]
    theirs = [[pool.map(partial(peer_score, one), few) for one in grid] for grid in grids.values()]
    untouched = np.mean([marine_line.scores(line.data, line)[0] for line in lines])
    best = [max(np.mean(list(run)) for run in runs) for runs in theirs]
    cells = [", ".join(f"{mean:.1f}" for mean in np.mean(list(run), axis=0)) for run in ours]
    print_row(case, *(f"{score:.1f}" for score in (untouched, *best)), *cells)


def main(words: list[str]) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    grids = {} if "--no-peers" in words else peers.installed()
    print_row("case", "untouched", *grids, *OURS, header=True)
    with ProcessPoolExecutor() as pool:
        for case in [word for word in words if word in marine_line.CASES] or marine_line.CASES:
            row(case, grids, pool)


if __name__ == "__main__":
    main(sys.argv[1:])
