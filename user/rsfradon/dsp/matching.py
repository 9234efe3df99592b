"""Least-squares matching of a model to a gather, as in the adaptive subtraction of multiples.

Arrays are (traces, samples), with each trace beside the next. Periods are in samples. A filter f
is the least of |w^½ (data - f model)|², where w is one over the signal's local amplitude, so that
strong primaries do not steer it.

The model first gets a gain and a phase, then a short filter, a longer one, and local filters. More
freedom always lowers the energy, by fitting primaries. So each step is taken only as far as it
lowers the mean logarithm of the local energy, which rewards the cancelling of whole events.
"""

import numpy as np
from numpy import ndarray
from numpy.lib.stride_tricks import sliding_window_view

from ..base.numbers import TINY_DOUBLE, Ramp
from .smoothing import blurred, ramp
from .spectra import quadrature

# Each filter of the whole gather has a reach to each side in periods, and is taken as it lowers the
# mean logarithm by two amounts. In shallow water, a long one can turn a multiple into its primary.
_FILTERS = (0.35, (0.02, 0.05)), (1.2, (0.15, 0.25))
# Half-length of the local filters, in periods.
_LOCAL_REACH = 1.0
# Fall of the mean logarithm of the energy at which they are used.
_LOCAL_WORTH = Ramp(zero_at=0.15, one_at=0.25)
# Damping of the filters of the whole gather, as a share of the diagonal.
_DAMPING = 1e-6
# The same for the local filters.
_LOCAL_DAMPING = 1e-2
# Width of a local filter's window, in traces.
_TRACES = 32
# Length of that window, in periods.
_PERIODS = 18
# They are tested on alternate groups of this many traces. The next trace alone is no test, since it
# holds the same primaries at nearly the same times.
_GROUP = 6
# Widths of the Gaussian under which local energy is summed, in traces and in periods.
_EVENT = 2, 0.5
# Share of the mean energy that is added to the local energy.
_LEAST = 1e-6
# The gain and phase, and then the filter, are found this many times, each with new weights.
_ROUNDS = 3


def adaptive_match(
    model: ndarray, data: ndarray, signal: ndarray, live: ndarray, period: float
) -> ndarray:
    """Match a model of the multiples to the data, for adaptive subtraction.

    Parameters
    ----------
    model : ndarray, shape (nx, nt)
        The predicted multiples, at any scale and phase.
    data : ndarray, shape (nx, nt)
        The gather.
    signal : ndarray, shape (nx, nt)
        A first estimate of the primaries, which sets the weights.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (nx, nt)
        The filtered model.
    """

    def energy(left: ndarray) -> ndarray:
        local = blurred(np.square(left * live).astype("f4"), (_EVENT[0], _EVENT[1] * period))
        return local.astype(np.float64) + float(_LEAST * np.mean(data**2) + TINY_DOUBLE)

    def fitted(columns: ndarray, left: ndarray) -> ndarray:
        for _ in range(_ROUNDS):
            left = data - columns @ _filter(columns, data, live / np.sqrt(energy(left)), _DAMPING)
        return left

    def if_better(left: ndarray, other: ndarray, worth: tuple[float, float]) -> ndarray:
        fall = np.vdot(live, np.log(energy(left) / energy(other))) / (live.sum() + TINY_DOUBLE)
        return np.asarray(left + ramp(fall, *worth) * (other - left))

    left = fitted(np.stack([model, quadrature(model)], axis=2), signal)
    for reach, worth in _FILTERS:
        left = if_better(left, fitted(_lagged(model, reach * period), left), worth)
    more = _local_correction(data - left, left, live / np.sqrt(energy(left)), period)
    return np.asarray(data - if_better(left, left - more, _LOCAL_WORTH))


def _local_correction(model: ndarray, left: ndarray, weights: ndarray, period: float) -> ndarray:
    """Return what local filters of the model find in what one filter has `left`.

    It is scaled by how well such filters predict traces that they were not fitted to.
    """
    lagged = _lagged(model, _LOCAL_REACH * period)
    is_odd = (np.arange(len(model)) // _GROUP % 2 == 1)[:, None]
    found, predicted = np.zeros((2, *left.shape))
    for rows, across in _windows(len(left), _TRACES):
        for samples, down in _windows(left.shape[1], _PERIODS * period):
            at, taper = (rows, samples), np.outer(across, down)
            whole, of_odd, of_even = (
                lagged[at]
                @ _filter(lagged[at], left[at], taper * weights[at] * used, _LOCAL_DAMPING)
                for used in (1, is_odd[rows], ~is_odd[rows])
            )
            found[at] += taper * whole
            predicted[at] += taper * np.where(is_odd[rows], of_even, of_odd)
    power = np.vdot(predicted, weights * predicted) + TINY_DOUBLE
    return found * np.clip(np.vdot(predicted, weights * left) / power, 0, 1)


def _lagged(model: ndarray, reach: float) -> ndarray:
    """Return the model at each lag of a filter, as (traces, samples, lags)."""
    lags = max(round(reach), 1)
    return sliding_window_view(np.pad(model, [(0, 0), (lags, lags)]), 2 * lags + 1, axis=1)


def _filter(lagged: ndarray, data: ndarray, weights: ndarray, damping: float) -> ndarray:
    columns = lagged.reshape(-1, lagged.shape[2])
    weighted = columns.T * weights.ravel()
    normal = weighted @ columns
    normal += (damping * normal.diagonal().mean() + TINY_DOUBLE) * np.eye(len(normal))
    return np.linalg.solve(normal, weighted @ data.ravel())


def _windows(count: int, length: float) -> list[tuple[slice, ndarray]]:
    """Return where each triangle of about this length lies, with its values. They sum to one."""
    centres, step = np.linspace(0, count, max(round(2 * count / length), 1) + 1, retstep=True)
    triangles = np.maximum(1 - abs(np.arange(count) + 0.5 - centres[:, None]) / step, 0)
    spans = [slice(inside[0], inside[-1] + 1) for inside in map(np.flatnonzero, triangles)]
    return [(span, triangle[span]) for span, triangle in zip(spans, triangles, strict=True)]
