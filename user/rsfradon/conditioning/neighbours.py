"""Merge a gather with its neighbours along the line, which hold the offsets that it lacks.

Their events are nearly its own, but they dip. A neighbour on each side errs by as much in
opposite directions, so a short taper over the lag leaves little of that. Wherever a neighbour
fits the gather's prediction worse than the gather does, as at a fault or on steep dips, its weight
falls further. Traces at nearly the same offset are stacked, which keeps the solve small.
"""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import blurred, ramp, ranked
from ..geometry import Geometry
from .chain import Conditioner
from .traces import Traces

# Traces are stacked if no curve differs between them by more than this share of a period.
_SAME_CURVE = 0.03
# The weights fall with the lag as a Gaussian, whose width is this share of the greatest lag:
# before there is a prediction to judge the neighbours by, and after.
_FIRST_WIDTH, _WIDTH = 0.22, 0.5
# A neighbour's misfit is measured over so many periods.
_PERIODS = 3.0
# A gather that is not aliased has little to gain, and distrusts a misfit to this power. It trusts
# more as the steepest curve's step between its traces goes from the first period to the second.
_STRICTEST, _ALIASED_STEP = 3.0, (0.6, 2.0)


class Neighbourhood:
    """The `traces` to fit for a gather, on the stacked `geometry`.

    `conditioner` holds the traces of all the gathers, and `lags` says to which each belongs.
    The gather's own have a lag of zero.
    """

    can_revise = True

    def __init__(self, conditioner: Conditioner, geometry: Geometry, lags: ndarray) -> None:
        self._conditioner, self._lags = conditioner, (lags / abs(lags).max()).astype(np.float32)
        self.stack_of, kept = _stacks(geometry, lags, conditioner.traces.period)
        self.geometry = geometry.of_traces(kept)
        self._stacking = (self.stack_of == np.arange(len(kept))[:, None]).astype(np.float32)
        self._gathers = (lags == np.unique(lags)[:, None]).astype(np.float32)
        own = geometry.of_traces(np.flatnonzero(lags == 0))
        gaps = np.diff(_positions(own)) / conditioner.traces.period
        aliasing = float(ramp(ranked(np.append(gaps, 0), 0.9), *_ALIASED_STEP))
        self._strictness = _STRICTEST * (1 - aliasing)
        self.traces = self._stacked(self._taper(_FIRST_WIDTH))

    def revise(self, prediction: ndarray) -> bool:
        predicted = prediction[self.stack_of]
        if self._conditioner.can_revise:
            self._conditioner.revise(predicted)
        traces = self._conditioner.traces
        trust = self._trust(traces.data - predicted, traces.weights)
        self.traces = self._stacked(self._taper(_WIDTH) * trust)
        return True

    def _taper(self, width: float) -> ndarray:
        """Return the squared weight of each trace, (traces, 1)."""
        return np.exp(-((self._lags[:, None] / np.float32(width)) ** 2))

    def _trust(self, residual: ndarray, weights: ndarray) -> ndarray:
        """Return squared weights by sample: the gather's residual power over each neighbour's."""
        widths = 0, _PERIODS * self.traces.period
        power = blurred(self._gathers @ (residual * weights) ** 2, widths) + 1e-30
        power /= blurred(self._gathers @ weights**2, widths) + 1e-30
        own = power[self._gathers[:, self._lags == 0].argmax(axis=0)[0]]
        return np.asarray(self._gathers.T @ np.minimum(own / power, 1) ** self._strictness)

    def _stacked(self, shares: ndarray) -> Traces:
        """Return the weighted mean of the traces at each offset, with the weights that add up."""
        given = self._conditioner.traces
        squares = given.weights**2 * shares
        sums = self._stacking @ squares
        data = self._stacking @ (squares * given.data) / (sums + np.float32(1e-20))
        live = np.minimum(self._stacking @ given.live, 1)
        peaks = np.sqrt(sums.max(axis=1))
        inliers = np.sqrt(sums) / (peaks[:, None] * live + np.float32(1e-20))
        order = self.geometry.neighbours[peaks[self.geometry.neighbours] > 0]
        data *= live
        return replace(
            given,
            data=data,
            live=live,
            inliers=inliers,
            trace_weights=peaks,
            order=order,
            holes=None,
            taper=None,
        )


def _positions(geometry: Geometry) -> ndarray:
    """Return, in samples, how far the steepest curve has moved at each trace across the spread."""
    time, moveouts = (
        geometry.time,
        geometry.moveouts[:: 1 + geometry.rows // 8, geometry.neighbours],
    )
    times = geometry.arrival(np.array(time.o + time.d * time.n / 4), moveouts)
    return np.append(0, np.cumsum(abs(np.diff(times)).max(axis=0))) / time.d


def _stacks(geometry: Geometry, lags: ndarray, period: float) -> tuple[ndarray, ndarray]:
    """Return the stack that each trace goes into, and the trace whose place each stack takes.

    That is the trace of the least lag, so the gather's own offsets stay as they are.
    """
    cells = np.empty(len(lags), np.intp)
    cells[geometry.neighbours] = _positions(geometry) / (_SAME_CURVE * period)
    by_lag = np.argsort(abs(lags), kind="stable")
    _, first, stack_of = np.unique(cells[by_lag], return_index=True, return_inverse=True)
    return stack_of[np.argsort(by_lag)], by_lag[first]
