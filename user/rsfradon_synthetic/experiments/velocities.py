"""A demultiple with velocities as processors have them: few, a little wrong, or none.

`scores` gives three figures in dB. The first is of the whole raw record, wide angles included. The
second is taken after NMO with the true velocities and a mute. The third is of the raw record of a
gather that has no multiples.
"""

from typing import Any

import numpy as np

import rsfradon

from .. import earth, marine_line
from ..gathers import score

T = np.arange(earth.NT) * earth.DT
PICKS: dict[str, Any] = {
    "exact": lambda v: v,
    "6% slow": lambda v: 0.94 * v,
    "6% fast": lambda v: 1.06 * v,
    "drifting": lambda v: v * (1 + 0.05 * np.cos(2 * T)),
    "five picks": lambda v: 1.02 * np.interp(T, T[100::200], v[100::200]),
    "none": lambda v: "auto",
}
CASES = ("deep", "shallow", "coarse", "rough", "fold30")


def raw_case(case: str, seed: int) -> tuple[np.ndarray, ...]:
    """Offsets, the raw gather with and without its multiples, and the true velocities."""
    if case in earth.CASES:
        one = earth.make(case, seed)
        return one.offsets, one.raw, one.raw_wanted, one.velocity
    line = marine_line.make(case, seed)
    return line.offsets[40], line.raw[40], line.raw_wanted[40], line.velocity


def demultiple(raw: np.ndarray, offsets: np.ndarray, picks: Any) -> np.ndarray:
    return rsfradon.radonsparse(raw, earth.DT, offset=offsets, vnmo=picks, result="signal")


def scores(case: str, picks: str, seed: int, method: Any = demultiple) -> tuple[float, ...]:
    x, raw, wanted, velocity = raw_case(case, seed)
    signal, alone = (method(one, x, PICKS[picks](velocity)) for one in (raw, wanted))
    arrival = np.hypot(T, x[:, None] / velocity)
    zone = (arrival < 1.3 * T) & (arrival < T[-1]) & (T >= 1.5)
    inside = score(*(earth.sampled(one, arrival) * zone for one in (signal, wanted)))
    return score(signal, wanted), inside, min(score(alone * (1 + 1e-6), wanted), 50)
