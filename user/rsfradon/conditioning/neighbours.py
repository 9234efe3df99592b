"""Merge a gather with its neighbours along the line, which hold the offsets that it lacks.

Their events are nearly its own, but they dip, so they help only a gather that is aliased or
noisy. The more it is either, the farther its neighbours count. A static and a gain for each
borrowed trace take up the mean dip. Wherever a neighbour still fits far worse than the gather does,
as at a fault, its weight falls. Traces at nearly the same offset are stacked, which keeps the solve
small.
"""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import blurred, ramp
from ..geometry import Geometry
from .chain import Conditioner
from .traces import Traces

# Traces are stacked if no curve differs between them by more than this share of a period.
_SAME_CURVE = 0.03
# The weights fall with the lag as a Gaussian. Its width is a share of the greatest lag: the first
# for a gather that needs no help, and the second for one that does.
_WIDTHS = 0.1, 0.6
# The need rises as this much of a trace's energy cannot be foretold from the two beside it.
_UNFORETOLD = 0.005, 0.04
# A neighbour may misfit by this multiple of the gather's own power, over so many periods.
_LENIENCY, _PERIODS = 3.0, 3.0


class Neighbourhood:
    """A neighbourhood has the `traces` to fit for a gather, on the stacked `geometry`.

    `conditioner` holds the traces of all the gathers, and `lags` says to which each belongs. The
    gather's own have a lag of zero. `need` is its `need_of_help`.
    """

    can_revise = True

    def __init__(
        self, conditioner: Conditioner, geometry: Geometry, lags: ndarray, need: float
    ) -> None:
        self._conditioner, self._lags = conditioner, (lags / abs(lags).max()).astype(np.float32)
        self.stack_of, kept = _stacks(geometry, lags, conditioner.traces.period)
        self.geometry = geometry.of_traces(kept)
        self._stacking = (self.stack_of == np.arange(len(kept))[:, None]).astype(np.float32)
        self._gathers = (lags == np.unique(lags)[:, None]).astype(np.float32)
        width = np.float32(np.interp(need, (0, 1), _WIDTHS))
        self._taper = np.exp(-((self._lags[:, None] / width) ** 2))
        # Until a prediction shows their dips, the neighbours count at half the width.
        self.traces = self._stacked(self._taper**4)

    def revise(self, prediction: ndarray) -> bool:
        predicted = prediction[self.stack_of]
        if self._conditioner.can_revise:
            self._conditioner.revise(predicted)
        data, weights = self._conditioner.traces.data, self._conditioner.traces.weights
        self.traces = self._stacked(
            self._taper * self._trust((data - predicted) * weights, weights)
        )
        return True

    def _trust(self, residual: ndarray, weights: ndarray) -> ndarray:
        """Return squared weights by sample, which are low where a neighbour's residual is high."""
        widths = 0, _PERIODS * self.traces.period
        power = blurred(self._gathers @ residual**2, widths) + 1e-30
        power /= blurred(self._gathers @ weights**2, widths) + 1e-30
        own = power[self._gathers[:, self._lags == 0].argmax(axis=0)[0]]
        return np.asarray(self._gathers.T @ np.minimum(_LENIENCY * own / power, 1))

    def _stacked(self, shares: ndarray) -> Traces:
        """Return the weighted mean of the traces at each offset, with the weights that add up."""
        given = self._conditioner.traces
        squares = given.weights**2 * shares
        sums = self._stacking @ squares
        data = self._stacking @ (squares * given.data) / (sums + np.float32(1e-20))
        live = np.minimum(self._stacking @ given.live, 1)
        peaks = np.sqrt(sums.max(axis=1))
        inliers = np.sqrt(sums) / (peaks[:, None] * live + np.float32(1e-20))
        # A method judges its fit by the traces in `order`, so those are the gather's own.
        own = self.stack_of[given.order[self._lags[given.order] == 0]]
        order = self.geometry.neighbours[np.isin(self.geometry.neighbours, own)]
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


def need_of_help(traces: Traces) -> float:
    """Return from 0 to 1 how much a gather needs help, for noise or for aliasing.

    Both make each trace unlike the mean of the two beside it, even where the events are flattest.
    """
    own = (traces.data * traces.weights)[traces.order]
    if len(own) < 3:
        return 1.0
    # A second difference multiplies the power of white noise by 6.
    errors = np.sum(np.diff(own, 2, axis=0) ** 2, axis=1) / 6
    least = np.min(errors / (np.sum(own[1:-1] ** 2, axis=1) + 1e-30))
    return float(ramp(np.log(least + 1e-30), *np.log(_UNFORETOLD)))


def _positions(geometry: Geometry) -> ndarray:
    """Return, in samples, how far the steepest curve has moved at each trace across the spread."""
    time = geometry.time
    moveouts = geometry.moveouts[:: 1 + geometry.rows // 8, geometry.neighbours]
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
