"""guide= with the SRME model of predicted.py: python bench/guide.py [SEED ...].

Scores are mean dB from 1.5 to 3.6 s on three corrected gathers of each line. The useless guide is
the model of another earth. The cost is in plain runs.
"""

import logging
import sys
import time
from typing import Any

import numpy as np
from numpy import ndarray

import marine_line
import predicted
import rsfradon
from common import print_row

GATHERS = [17, 46, 79]
JOB = marine_line.P_AXIS | {"parab": True, "x0": marine_line.FAR, "pcut": marine_line.PCUT}


def three_gathers(name: str, seed: int) -> tuple[marine_line.Line, ndarray]:
    """The corrected gathers, and their guide."""
    line = marine_line.make(name, seed).part(GATHERS)
    guide = predicted.make(name, seed)[GATHERS]
    return line, marine_line.corrected(guide, line.offsets, line.velocity)


def demultiple(line: marine_line.Line, guide: ndarray | None) -> tuple[float, float]:
    """The score, and the seconds that it took."""
    start = time.process_time()
    job: dict[str, Any] = JOB | {
        "offset": line.offsets,
        "guide": guide,
        "result": "signal",
    }
    signal = np.asarray(rsfradon.radonsparse(line.data, marine_line.DT, **job))
    return marine_line.scores(signal, line)[0], time.process_time() - start


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = [int(seed) for seed in sys.argv[1:]] or [0, 1, 2]
    print_row("guide", "none", "SRME", "useless", "cost", header=True)
    for name in ("rugged", "fold30"):
        lines, guides = zip(*(three_gathers(name, seed) for seed in seeds), strict=True)
        columns = [None] * len(lines), guides, (*guides[1:], guides[0][:, ::-1])
        means = [np.mean(list(map(demultiple, lines, one)), axis=0) for one in columns]
        print_row(name, *(f"{mean[0]:.1f}" for mean in means), f"{means[1][1] / means[0][1]:.1f}")
