"""result=filled on a raw gather of the streamer line, beside linear interpolation after NMO."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

import rsfradon

from .. import marine_line
from ..earth import sampled
from ..gathers import score

DT, GATHER = marine_line.DT, 46
T = np.arange(marine_line.NT) * DT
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
