"""The README's command on the basins, with exact picks, picks that are 4% off, and none."""

from typing import Any

import numpy as np

import rsfradon

from ..basins import DT, Gather, kept, make, score

# Each takes the true velocities, and 1 or -1.
PICKS = {
    "exact": lambda v, sign: v,
    "4% off": lambda v, sign: v * (1 + 0.04 * sign),
    "none": lambda v, sign: "auto",
}


def demultiple(traces: Any, gather: Gather, picks: Any) -> Any:
    return rsfradon.radonsparse(traces, DT, offset=gather.offsets, vnmo=picks, result="signal")


def scores(name: str, picks: Any, seeds: Any, method: Any = demultiple) -> tuple[float, float]:
    pairs = []
    for seed in seeds:
        gather = make(name, seed)
        given = PICKS[picks](gather.velocity, (-1) ** seed)
        signal, alone = (method(one, gather, given) for one in (gather.raw, gather.wanted))
        pairs.append((score(signal, gather), kept(alone, gather)))
    return np.mean(pairs, axis=0)[0], np.min(pairs, axis=0)[1]
