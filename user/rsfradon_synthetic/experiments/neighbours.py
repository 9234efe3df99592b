"""What neighbours= does to the middle gather of five, when the others differ from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..hyperbolas import DT, MULTIPLES, PRIMARIES, SPEEDS, TIMES, db, hyperbola


@dataclass(frozen=True)
class Change:
    """From one gather to the next, all events `dip`, and each moves by up to `scatter` seconds."""

    dip: float = 0.0
    scatter: float = 0.0
    gain: float = 1.0
    noise: float = 0.003


CASES = {
    "alike": Change(),
    "30 times stronger": Change(gain=30),
    "30,000 times weaker": Change(gain=1 / 3e4),
    "dip of 1.2 ms": Change(dip=0.0012),
    "dip of 12 ms": Change(dip=0.012),
    "dip of 40 ms": Change(dip=0.04),
    "crossing dips of 2 ms": Change(scatter=0.002),
    "unrelated": Change(scatter=0.1),
    "noisy": Change(noise=0.1),
    "noisy, crossing dips": Change(scatter=0.012, noise=0.1),
}


def neighbour(x: np.ndarray, lag: int, change: Change) -> tuple[Any, Any]:
    """A gather and its primaries. Multiples dip twice as much."""
    random = np.random.default_rng(7)

    def moved(time: float, bounces: int) -> float:
        return time + lag * (bounces * change.dip + change.scatter * random.uniform(-1, 1))

    times = [(moved(time, 1), size) for time, size in PRIMARIES]
    flat: Any = sum(
        size * hyperbola(x, time, np.interp(time, TIMES, SPEEDS)) for time, size in times
    )
    flat = flat + change.noise * np.random.default_rng(lag + 9).standard_normal(flat.shape)
    data = flat + sum(size * hyperbola(x, moved(time, 2), v) for time, v, size in MULTIPLES)
    return data * change.gain ** bool(lag), flat


def scores(method: Any, change: Change, fold: int = 10) -> tuple[float, float]:
    offsets = np.array([100 + 2000 / fold * (np.arange(fold) + i % 4 / 4) for i in range(5)])
    data, wanted = zip(*(neighbour(x, i - 2, change) for i, x in enumerate(offsets)), strict=True)
    job = {"vnmo": np.interp(DT * np.arange(600), TIMES, SPEEDS), "result": "signal"}
    alone = method(data[2], DT, offset=offsets[2], **job)
    together = method(data, DT, offset=offsets, neighbours=2, **job)[2]
    return db(alone, wanted[2]), db(together, wanted[2])
