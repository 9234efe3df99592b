"""What report=, stack= and qc= tell of one gather."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..dsp.spectra import within_band
from ..gather.result import Result
from ..solvers.cg import energy
from .leakage import SplitGather, leakage
from .remarks import MOST_CHARACTERS

# The three stacks of a gather.
STACKS = "Input", "signal", "removed"


class Summary(NamedTuple):
    """These are the report's columns. Those that do not apply to a gather are NaN.

    `removed` and `leakage` are shares of energy, and `misfit` is a ratio of norms. `seafloor`,
    `start` and the rms `trim` are in the unit of the time axis. `velocity_change` is the greatest
    share by which the picks were moved below the sea floor, with its sign.
    """

    fold: int
    removed: float
    leakage: float
    misfit: float
    seafloor: float
    start: float
    velocity_change: float
    trim: float


def row_type(keys: Sequence[str]) -> np.dtype:
    """Return the type of a row of the report, for gathers that have these keys."""
    columns = [(name, "i8" if name == "fold" else "f8") for name in (*keys, *Summary._fields)]
    return np.dtype([*columns, ("warnings", f"U{MOST_CHARACTERS}")])


def summary_of(result: Result, leaked: float) -> Summary:
    conditioned, zone = result.problem.conditioned, result.problem.settings.zone
    traces, used, time = conditioned.traces, conditioned.velocity, result.gather.time
    floor = used.floor if used and used.floor and used.floor.certainty >= 0.5 else None
    start = zone.start if zone else -np.inf
    if zone and used and floor and used.spares_top:
        start = max(start, floor.start)
    weights, data = traces.weights, within_band(traces.data, result.geometry)
    delays = conditioned.delays[traces.order]
    return Summary(
        fold=int(result.gather.live_traces.sum()),
        removed=_share(result.noise, result.gather.samples) if zone else np.nan,
        leakage=leaked,
        misfit=np.sqrt(_share((data - result.prediction) * weights, data * weights)),
        seafloor=floor.time if floor else (zone and zone.floor) or np.nan,
        start=max(start, time.o) if zone else np.nan,
        velocity_change=_velocity_change(result, floor.time if floor else 0.0),
        trim=time.d * np.sqrt(energy(delays) / max(delays.size, 1)),
    )


def leakage_of(result: Result) -> float:
    """Return the estimate, or NaN if nothing was separated."""
    return leakage(split_gather(result)) if result.separation else np.nan


def split_gather(result: Result) -> SplitGather:
    conditioned, geometry = result.problem.conditioned, result.geometry
    traces, moveout = conditioned.traces, conditioned.moveout
    weights = traces.weights * moveout.narrow if moveout else traces.weights
    both = conditioned.centred, result.corrected_noise / conditioned.scale
    if result.revised and result.revised.matched is not None:
        # What the guide has matched is no primary, however flat it is.
        matched = conditioned.corrected_as(result.revised.matched) / conditioned.scale
        both = both[0] - matched, both[1] - matched
    data, noise = (conditioned.trimmed(one)[traces.order] for one in both)
    is_flat = geometry.curve.family.follows_nmo and not geometry.third
    g = geometry.g[traces.order] if is_flat else None
    return SplitGather(data, noise, weights[traces.order], g, traces.period)


def stacks_of(result: Result) -> ndarray:
    """Return (3, nt): the mean stacks of the input, of the signal, and of what was removed."""
    conditioned, gather = result.problem.conditioned, result.gather
    before = conditioned.corrected.samples
    if conditioned.gather is not gather:
        before = conditioned.corrected_as(gather.samples)
    live = conditioned.corrected.unmuted & gather.live_traces[:, None]
    live = live & conditioned.moveout.is_stacked if conditioned.moveout else live
    shares = (live / np.maximum(live.sum(axis=0), 1)).astype(np.float32)
    before, removed = (
        np.einsum("xt,xt->t", shares, one) for one in (before, result.corrected_noise)
    )
    return np.array([before, before - removed, removed])


def _share(part: ndarray, whole: ndarray) -> float:
    return energy(part.astype(np.float64)) / (energy(whole.astype(np.float64)) + TINY_DOUBLE)


def _velocity_change(result: Result, below: float) -> float:
    search, used = result.problem.settings.velocity, result.velocity
    if search is None or used is None or not search.has_picks:
        return np.nan
    changes = (used / search.given.values - 1) * (result.gather.time.values >= below)
    return float(changes[abs(changes).argmax()])
