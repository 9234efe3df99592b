"""guide= with the SRME model, on three corrected gathers of the streamer line."""

import time
from typing import Any

import numpy as np
from numpy import ndarray

import rsfradon

from .. import marine_line, predicted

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
