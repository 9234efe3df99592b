"""The README's command for ground roll on the shots of land.py.

    python bench/land_quality.py [SEED ...]

Each cell gives the mean score inside the cone. The filters take the best setting of a grid for each
case. The last column is the worst score of a shot that has no ground roll.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray

import rsfradon
from common import print_row
from rsfradon_synthetic import land


def ours(method: Any, traces: ndarray, shot: land.Shot) -> ndarray:
    job = {"offset": shot.offsets, "curve": "abs", "vcut": land.VCUT, "result": "signal"}
    return np.asarray(method(traces, land.DT, **job))


def fan(velocity: float, traces: ndarray, shot: land.Shot) -> ndarray:
    """Return the shot after an f-k fan, which passes what is faster than the velocity."""
    shape, gain = (2 * len(traces), 2 * land.NT), land.T + land.DT
    k = abs(np.fft.fftfreq(shape[0], shot.offsets[1] - shot.offsets[0]))[:, None]
    passed = np.clip(4 * (np.fft.rfftfreq(shape[1], land.DT) / (velocity * k + 1e-9) - 0.75), 0, 1)
    filtered = np.fft.irfft2(np.fft.rfft2(gain * traces, shape) * passed, shape)
    return np.asarray(filtered[: len(traces), : land.NT] / gain)


def low_cut(hertz: float, traces: ndarray, shot: land.Shot) -> ndarray:
    """Return the shot with its low frequencies cut inside the cone."""
    passed = 1 - 1 / (1 + (np.fft.rfftfreq(2 * land.NT, land.DT) / hertz) ** 16)
    filtered = np.fft.irfft(np.fft.rfft(traces, 2 * land.NT) * passed)[:, : land.NT]
    return np.where(shot.cone, filtered, traces)


GRIDS: dict[str, list[Any]] = {
    "f-k fan": [partial(fan, velocity) for velocity in (800, 1200, 1800, 2600)],
    "low cut": [partial(low_cut, hertz) for hertz in (14, 16, 18, 20, 22, 25)],
    "sfsteer": [partial(ours, rsfradon.steer)],
    "sfradonsparse": [partial(ours, rsfradon.radonsparse)],
}


def main(seeds: list[int]) -> None:
    print_row("case", *GRIDS, "without ground roll", header=True)
    for name in land.CASES:
        shots = [land.make(name, seed) for seed in seeds]
        best = [
            max(np.mean([land.score(run(one.raw, one), one) for one in shots]) for run in grid)
            for grid in GRIDS.values()
        ]
        kept = min(
            land.score(GRIDS["sfradonsparse"][0](one.wanted, one), one, ...) for one in shots
        )
        print_row(name, *(f"{one:.1f}" for one in (*best, kept)))


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [0, 1, 2])
