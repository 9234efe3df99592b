"""The README's command on the raw gathers of ten kinds of basin, beside tuned peers.

    python bench/basin_quality.py [peers | ours] [SEED ...]

Each cell gives `score` and `kept` of basins.py. A peer gets the exact velocities, a mute at 30% of
stretch, and the start time. Its setting and its cut are the best of a grid for each case.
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

import peers
import rsfradon
from common import peer, print_row
from rsfradon_synthetic import basins
from rsfradon_synthetic.experiments.basin_demultiple import PICKS
from rsfradon_synthetic.experiments.trials import Trial
from rsfradon_synthetic.workloads import DT

# Cuts are shares of the moveout of the sea floor's first multiple before NMO.
CUTS = (0.015, 0.04, 0.1, 0.2)
GRIDS: dict[str, list[peers.Contender]] = {
    "sfradon": [partial(peers.sfradon_panel, f"spk=n eps={eps}") for eps in (1, 10)],
    "FISTA": [partial(peers.fista_panel, share) for share in (0.001, 0.01)],
}
# Each gives one signal for each of its cuts.
Method = Callable[[ndarray, basins.Gather, int], list[ndarray]]


def ours(
    program: str,
    picks: str,
    more: dict[str, Any],
    traces: ndarray,
    gather: basins.Gather,
    seed: int,
) -> list[ndarray]:
    given = PICKS[picks](gather.velocity, (-1) ** seed)
    run = getattr(rsfradon, program)
    return [run(traces, DT, offset=gather.offsets, vnmo=given, result="signal", **more)]


OURS: dict[str, list[Method]] = {
    "sfradonaa": [partial(ours, "radonaa", "exact", {})],
    "sfsteer": [partial(ours, "steer", "exact", {})],
    "sfradonsparse": [partial(ours, "radonsparse", "exact", {})],
    "picks 4% off": [partial(ours, "radonsparse", "4% off", {})],
    "vnmo=auto": [partial(ours, "radonsparse", "none", {})],
}


def by_hand(
    solve: peers.Contender, raw: ndarray, gather: basins.Gather, seed: int
) -> list[ndarray]:
    """A gain, NMO and a mute, the peer's panel, and the way back for what lies beyond each cut."""
    t, x = DT * np.arange(raw.shape[1]) + 1e-9, gather.offsets
    arrivals, gain = np.hypot(t, x[:, None] / gather.velocity), t ** (2 - gather.power)
    live = (arrivals < 1.35 * t) & (arrivals < t[-1]) & (t > gather.floor - 0.1)
    data = (basins.sampled(raw * gain, arrivals) * live).astype("f4")
    reach = float(np.hypot(2 * gather.floor, x[-1] / basins.WATER) - 2 * gather.floor)
    axis = {"parab": True, "x0": x[-1], "np": 161, "p0": -0.15 * reach, "dp": reach / 160}
    panel = solve(Trial(x, data / data.std(), axis, None, lambda _: (), x)) * data.std()
    rising = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    t0 = np.array([np.interp(t, one, t, left=0) for one in rising])
    is_removable = (t < 1.33 * t0) & (t0 > 2 * gather.floor - 0.1)
    p, signals = axis["p0"] + axis["dp"] * np.arange(161)[:, None], []
    for cut in CUTS:
        beyond = panel * (p > cut * reach)
        noise = rsfradon.radonaa(beyond, DT, adj=False, aa=False, offset=x, **axis)
        signals.append(raw - basins.sampled(noise, t0) * is_removable / gain)
    return signals


def measured(measure: str, name: str, job: tuple[Method, int]) -> list[float]:
    method, seed = job
    gather = basins.make(name, seed)
    signals = method(gather.raw if measure == "score" else gather.wanted, gather, seed)
    return [getattr(basins, measure)(signal, gather) for signal in signals]


def cell(grid: list[Method], name: str, seeds: list[int], pool: ProcessPoolExecutor) -> str:
    """The best mean score of the grid, and the least `kept` of that setting."""

    def runs(measure: str, method: Method) -> ndarray:
        return np.array(
            list(pool.map(partial(measured, measure, name), [(method, s) for s in seeds]))
        )

    scores = np.array([runs("score", method).mean(axis=0) for method in grid])
    best, cut = np.unravel_index(scores.argmax(), scores.shape)
    return f"{scores.max():.1f}, {runs('kept', grid[best])[:, cut].min():.0f}"


def main(words: list[str]) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.disable(logging.WARNING)
    seeds = [int(word) for word in words if word.isdecimal()] or [0, 1, 2, 3]
    columns: dict[str, list[Method]] = {}
    for name, grid in GRIDS.items():
        if "ours" not in words and (name == "FISTA" or peer(name)):
            columns[name] = [partial(by_hand, solve) for solve in grid]
    columns |= {} if "peers" in words else OURS
    print_row("case", "untouched", *columns, header=True)
    with ProcessPoolExecutor() as pool:
        for name in basins.CASES:
            gathers = [basins.make(name, seed) for seed in seeds]
            before = np.mean([basins.score(one.raw, one) for one in gathers])
            print_row(
                name, f"{before:.1f}", *(cell(g, name, seeds, pool) for g in columns.values())
            )


if __name__ == "__main__":
    main(sys.argv[1:])
