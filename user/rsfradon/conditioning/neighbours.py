"""Merge a gather with its neighbours along the line, which hold the offsets that it lacks.

Their events are nearly its own, but dip and change their amplitude. A prediction u of the gather
shows how. Around each sample, the neighbour at a lag of y gathers is fitted with

    d = u + y s du/dt + y a u + y^2 c u,

and the last three terms are taken away. What then remains of a neighbour's residual, as at a
fault, lowers its weight. Traces at nearly the same offset are stacked.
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
# before the dips are known, and after.
_FIRST_WIDTH, _WIDTH = 0.4, 0.7
# Dips are smooth over so many periods, and this share of the spread.
_PERIODS, _SPREAD = 1.0, 0.08
_G = 3.0
_GAP = 2.0, 0.6
_D = 0.01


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
        self._strictness = _G * float(ramp(ranked(np.append(gaps, 0), 0.9), *_GAP))
        self._change = np.zeros_like(conditioner.traces.data)
        self.traces = self._stacked(self._taper(_FIRST_WIDTH))

    def revise(self, prediction: ndarray) -> bool:
        predicted, conditioner = prediction[self.stack_of], self._conditioner
        if conditioner.can_revise:
            conditioner.revise(predicted + self._change)
        traces = conditioner.traces
        residual, weights = traces.data - predicted, traces.weights
        self._change = self._lateral_change(residual, predicted, weights**2 * self._taper(_WIDTH))
        self.traces = self._stacked(
            self._taper(_WIDTH) * self._trust(residual - self._change, weights)
        )
        return True

    def _taper(self, width: float) -> ndarray:
        """Return the squared weight of each trace, (traces, 1)."""
        return np.exp(-((self._lags[:, None] / np.float32(width)) ** 2))

    def _lateral_change(self, residual: ndarray, predicted: ndarray, squares: ndarray) -> ndarray:
        """Return the part of the residual that dip, amplitude trend and curvature explain."""
        widths = _SPREAD * len(self._stacking), _PERIODS * self.traces.period
        y, change = self._lags[:, None], np.zeros_like(residual)
        for term in (y * np.gradient(predicted, axis=1), y * predicted, y * y * predicted):
            weighted = term * squares
            product = blurred(self._stacking @ (weighted * (residual - change)), widths)
            power = blurred(self._stacking @ (weighted * term), widths)
            change += (
                term
                * (product / (power + np.float32(_D * np.median(power) + 1e-30)))[self.stack_of]
            )
        return change

    def _trust(self, residual: ndarray, weights: ndarray) -> ndarray:
        """Return squared weights by sample: the gather's own residual power over each neighbour's."""
        widths = 0, 3 * _PERIODS * self.traces.period
        power = blurred(self._gathers @ (residual * weights) ** 2, widths) + 1e-30
        power /= blurred(self._gathers @ weights**2, widths) + 1e-30
        own = power[self._gathers[:, self._lags == 0].argmax(axis=0)[0]]
        return np.asarray(self._gathers.T @ np.minimum(own / power, 1) ** self._strictness)

    def _stacked(self, shares: ndarray) -> Traces:
        """Return the weighted mean of the traces at each offset, with the weights that add up."""
        given = self._conditioner.traces
        squares = given.weights**2 * shares
        sums = self._stacking @ squares
        data = self._stacking @ (squares * (given.data - self._change)) / (sums + np.float32(1e-20))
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
