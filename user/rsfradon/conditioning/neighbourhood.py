"""Merge a gather with its neighbours along the line.

Each neighbour is brought to the gather's gain, and shifted by its dip at each time. Its weight
falls with its lag, and as its events differ from the gather's.
Traces at nearly the same offset are stacked, which keeps the solve small.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.spectra import interpolated
from ..geometry import Geometry
from ..solvers.cg import energy
from .likeness import likeness, shifts_to
from .traces import Traces

# Traces are stacked if no curve differs between them by more than this share of a period.
_SAME_CURVE = 0.03
# Largest time shift between adjacent gathers, in periods.
_DIP_PERIODS = 1.0
# Largest time shift to any neighbour, in periods.
_MOST_PERIODS = 4.0
# Approximate number of curves that are used to find the steepest moveout.
_CURVES_SAMPLED = 8
# Time at which that moveout is measured, as a share of the record.
_EARLY = 0.25


class Neighbourhood:
    """A neighbourhood has the `traces` to fit for a gather, on the stacked `geometry`.

    The `members` lie at these `lags` from the gather's `own` traces. `merged` is the geometry of
    them all, its own first. `need` is from 0 to 1. It has `traces` once it is aligned.
    """

    can_revise = False

    def __init__(
        self,
        own: Traces,
        members: Sequence[Traces],
        lags: Sequence[int],
        merged: Geometry,
        need: float,
    ) -> None:
        self._own, self._members, self._lags = own, list(members), np.array(lags)
        folds = [len(one.data) for one in (own, *members)]
        self.stack_of, kept = _stacks(merged, np.repeat([0, *lags], folds), own.period)
        self.geometry = merged.of_traces(kept)
        self._stacking = (self.stack_of == np.arange(len(kept))[:, None]).astype(np.float32)
        self._own_rows, *self._rows = np.split(self.stack_of, np.cumsum(folds)[:-1])
        self._taper = (need * np.exp(-((self._lags / abs(self._lags).max()) ** 2))).astype("f4")

    @property
    def borrowed(self) -> float:
        """Return how many gathers' worth of weight the neighbours have."""
        return float(self._taper.sum())

    def align(self, prediction: ndarray) -> None:
        """Shift, scale and weigh the neighbours to match the gather, and stack them into `traces`.

        Parameters
        ----------
        prediction : ndarray, shape (stacked traces, nt)
            What the gather's own panel predicts at all the offsets.
        """
        for i, (member, rows) in enumerate(zip(self._members, self._rows, strict=True)):
            periods = min(_DIP_PERIODS * abs(self._lags[i]), _MOST_PERIODS)
            member = _without_dip(member, prediction[rows], self._own.period, periods)
            gain = np.sqrt(_power(self._own) / (_power(member) or 1.0))
            self._members[i] = replace(member, data=member.data * np.float32(gain))
        own = prediction[self._own_rows]
        for i, (member, rows) in enumerate(zip(self._members, self._rows, strict=True)):
            self._taper[i] *= likeness(self._own, own, member, prediction[rows])
        self.traces = self._stacked()

    def revise(self, prediction: ndarray) -> bool:
        """Change nothing: each member was conditioned on its own."""
        return False

    def _stacked(self) -> Traces:
        """Return the weighted mean of the traces at each offset, with the weights that add up."""
        own, every = self._own, (self._own, *self._members)
        squares = np.vstack(
            [one.weights**2 * share for one, share in zip(every, (1, *self._taper), strict=True)]
        )
        sums = self._stacking @ squares
        data = self._stacking @ (squares * np.vstack([one.data for one in every]))
        live = np.minimum(self._stacking @ np.vstack([one.live for one in every]), 1)
        data *= live / (sums + np.float32(TINY))
        peaks = np.sqrt(sums.max(axis=1))
        inliers = np.sqrt(sums) / (peaks[:, None] * live + np.float32(TINY))
        # A method judges its fit by the traces in `order`, so those are the gather's own.
        is_own = np.isin(self.geometry.trace_order, self._own_rows[own.order])
        return Traces(data, live, inliers, peaks, None, self.geometry.trace_order[is_own], own.band)


def _power(traces: Traces) -> float:
    return energy(traces.data * traces.weights) / (energy(traces.weights) or 1.0)


def _without_dip(member: Traces, prediction: ndarray, period: float, periods: float) -> Traces:
    samples, weights = np.arange(member.data.shape[1]), member.weights
    prediction = prediction * weights
    prediction *= np.sqrt(energy(member.data * weights) / (energy(prediction) or 1.0))
    places = samples + shifts_to(member.data * weights, prediction, period, int(periods * period))
    nearest = np.rint(places).astype(np.intp).clip(0, samples[-1])
    live = member.live[:, nearest] * (abs(places - nearest) < 1)
    return replace(
        member,
        data=interpolated(member.data, places[None]) * live,
        live=live,
        inliers=None if member.inliers is None else member.inliers[:, nearest],
    )


def _positions(geometry: Geometry) -> ndarray:
    """Return, in samples, how far the steepest curve has moved at each trace across the spread."""
    time = geometry.time
    moveouts = geometry.moveouts[:: 1 + geometry.rows // _CURVES_SAMPLED, geometry.trace_order]
    times = geometry.arrival(np.array(time.o + time.d * time.n * _EARLY), moveouts)
    return np.append(0, np.cumsum(abs(np.diff(times)).max(axis=0))) / time.d


def _stacks(geometry: Geometry, lags: ndarray, period: float) -> tuple[ndarray, ndarray]:
    """Return the stack that each trace goes into, and the trace whose place each stack takes.

    That is the trace of the least lag, so the gather's own offsets stay as they are.
    """
    cells = np.empty(len(lags), np.intp)
    cells[geometry.trace_order] = _positions(geometry) / (_SAME_CURVE * period)
    by_lag = np.argsort(abs(lags), kind="stable")
    _, first, stack_of = np.unique(cells[by_lag], return_index=True, return_inverse=True)
    return stack_of[np.argsort(by_lag)], by_lag[first]
