"""result=filled on the raw streamer line, beside its peers: python bench/filling.py [SEED ...].

Traces are taken from gathers of 60, and made again. Each cell gives the mean dB of the made traces:
whole, and then inside a mute at 30% of stretch. We get velocities that are 3% slow. The peers get
the exact ones, no stretch mute, and the best setting of their grid for each gather.
"""

import logging
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
from numpy import ndarray

import marine_line
import peers
import rsfradon
from common import print_row
from earth import sampled
from gathers import score
from trials import Trial

DT, GATHER = marine_line.DT, 46
T = np.arange(marine_line.NT) * DT
AXIS = {"parab": True, "x0": marine_line.FAR, "np": 91, "p0": -0.1, "dp": 0.01}
MISSING = {
    "near gap": np.arange(60) < 4,
    "dead traces": np.isin(np.arange(60), np.random.default_rng(0).permutation(58)[:18] + 1),
    "doubled fold": np.arange(60) % 2 == 1,
}


class Case(NamedTuple):
    """A whole raw gather, of which the traces that are `missing` are to be made."""

    offsets: ndarray
    raw: ndarray
    velocity: ndarray
    missing: ndarray

    @property
    def arrivals(self) -> ndarray:
        return np.asarray(np.hypot(T, self.offsets[:, None] / self.velocity))

    @property
    def corrected(self) -> ndarray:
        return (sampled(self.raw, self.arrivals) * (T > 0.6))[~self.missing].astype(np.float32)

    def uncorrected(self, traces: ndarray) -> ndarray:
        rising = np.minimum.accumulate(self.arrivals[:, ::-1], axis=1)[:, ::-1]
        return sampled(traces, np.array([np.interp(T, one, T, left=-1) for one in rising]))

    def scores(self, filled: ndarray) -> tuple[float, float]:
        zone = (self.arrivals < 1.3 * T) & (self.arrivals < T[-1])
        inside = [(sampled(one, self.arrivals) * zone)[self.missing] for one in (filled, self.raw)]
        return score(filled[self.missing], self.raw[self.missing]), score(*inside)


def make(name: str, seed: int) -> Case:
    line = marine_line.make("fold60", seed)
    return Case(line.offsets[GATHER], line.raw[GATHER], line.velocity, MISSING[name])


def ours(case: Case) -> tuple[float, float]:
    gaps, picks = case.raw * ~case.missing[:, None], 0.97 * case.velocity
    job = {"offset": case.offsets, "vnmo": picks, "result": "filled"}
    return case.scores(np.asarray(rsfradon.radonsparse(gaps, DT, **job)))


def linear(case: Case) -> tuple[float, float]:
    known = case.offsets[~case.missing]
    traces = np.transpose([np.interp(case.offsets, known, one) for one in case.corrected.T])
    return case.scores(case.uncorrected(traces))


def fista(case: Case) -> tuple[float, float]:
    known = case.offsets[~case.missing]
    trial = Trial(known, case.corrected, AXIS, None, case.scores, case.offsets)
    tried = [peers.fista(share, trial) for share in peers.FISTA_GRID[1:5]]
    whole, inside = np.max([case.scores(case.uncorrected(one)) for one in tried], axis=0)
    return whole, inside


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = [int(seed) for seed in sys.argv[1:]] or [0, 1, 2]
    contenders: dict[str, Callable[[Case], tuple[float, float]]] = {"sfradonsparse": ours}
    contenders |= {"linear": linear} | ({"FISTA": fista} if find_spec("pylops") else {})
    print_row("filled", *contenders, header=True)
    for name in MISSING:
        cases = [make(name, seed) for seed in seeds]
        means = [np.mean([one(case) for case in cases], axis=0) for one in contenders.values()]
        print_row(name, *("{:.1f}, {:.1f}".format(*mean) for mean in means))
