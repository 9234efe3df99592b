"""Raw gathers with velocities as processors have them: few, a little wrong, or none.

    python velocities.py [SEED ...]

prints mean dB for sfradonsparse with only `vnmo=` given, beside what each must reach. `whole` is
the raw record, wide angles included. `inside` is the score of earth.py, after NMO with the true
velocities and a mute. `alone` is the raw record of a gather that has no multiples.
"""

import logging
import sys
from typing import Any

import numpy as np

import earth
import marine_line
import rsfradon
from gathers import score

T = np.arange(earth.NT) * earth.DT
PICKS: dict[str, Any] = {
    "exact": lambda v: v,
    "6% slow": lambda v: 0.94 * v,
    "6% fast": lambda v: 1.06 * v,
    "drifting": lambda v: v * (1 + 0.05 * np.cos(2 * T)),
    "five picks": lambda v: 1.02 * np.interp(T, T[100::200], v[100::200]),
    "none": lambda v: "auto",
}
# whole, inside, alone: within 1.5 dB of the lowest that docs/figures.md gives for any picks.
FLOORS = {
    "deep": (40, 26.4, 46.5),
    "shallow": (28.5, 13.7, 40),
    "coarse": (35.2, 20.8, 48.5),
    "rough": (21, 10, 32),
    "fold30": (28, 17, 35.5),
}


def gather(case: str, seed: int) -> tuple[np.ndarray, ...]:
    """Offsets, the raw gather with and without its multiples, and the true velocities."""
    if case in earth.CASES:
        one = earth.make(case, seed)
        return one.offsets, one.raw, one.raw_wanted, one.velocity
    line = marine_line.make(case, seed)
    return line.offsets[40], line.raw[40], line.raw_wanted[40], line.velocity


def demultiple(raw: np.ndarray, offsets: np.ndarray, picks: Any) -> np.ndarray:
    return rsfradon.radonsparse(raw, earth.DT, offset=offsets, vnmo=picks, result="signal")


def scores(case: str, picks: str, seed: int, method: Any = demultiple) -> tuple[float, ...]:
    x, raw, wanted, velocity = gather(case, seed)
    try:
        signal, alone = (method(one, x, PICKS[picks](velocity)) for one in (raw, wanted))
    except ValueError:
        return -np.inf, -np.inf, -np.inf
    arrival = np.hypot(T, x[:, None] / velocity)
    zone = (arrival < 1.3 * T) & (arrival < T[-1]) & (T >= 1.5)
    inside = score(*(earth.sampled(one, arrival) * zone for one in (signal, wanted)))
    return score(signal, wanted), inside, min(score(alone * (1 + 1e-6), wanted), 50)


def shortfalls(seeds: list[int], method: Any = demultiple, slack: float = 0.0) -> list[str]:
    short = []
    for case, floors in FLOORS.items():
        for picks in PICKS:
            means = np.mean([scores(case, picks, seed, method) for seed in seeds], axis=0)
            wanted = np.array(floors)
            cells = "  ".join(f"{m:5.1f} / {w:<4}" for m, w in zip(means, wanted, strict=True))
            print(f"{case:8} {picks:11} {cells}", flush=True)
            short += [] if all(means >= wanted - slack) else [f"{case}:{picks}"]
    return short


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    sys.exit(1 if shortfalls([int(seed) for seed in sys.argv[1:]] or [0, 1, 2]) else 0)
