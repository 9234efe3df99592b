"""How a neighbour compares with a gather: its shift in time, and the likeness of its events."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.smoothing import block_sums, mean_path, running_sum
from ..solvers.cg import energy
from .traces import Traces

# Interval between the times at which a shift is found, in periods.
_STRIDE_PERIODS = 2.0
# The shifts are a path down the record, with these terms in its log-likelihood at each step.
_MATCH = 6.0  # gained for a correlation of 1
_BENDING = 20.0  # lost for each squared period by which the shift changes
# Windows with under this share of the mean power count less.
_QUIET = 0.05

# The share of the live traces that count as near.
_NEAR = 0.3
# A gather that is solved alone has an error that grows with its relative misfit r. A neighbour is
# as harmful when its relative difference is _FACTOR * r ** _EXPONENT.
_FACTOR = 0.06
# Both numbers were fitted to the lines of the neighbours' tests.
_EXPONENT = 0.5
# A neighbour's residual passes for noise up to this multiple of the gather's own.
_MOST_NOISE = 4.0
# Second differences, which measure the noise, need three traces.
_FEWEST_TRACES = 3
# Past the tolerated difference, the weight falls as this power of it.
_STEEPNESS = 3


def shifts_to(data: ndarray, prediction: ndarray, period: float, reach: int) -> ndarray:
    """Find the smooth time shift between a neighbouring gather and a prediction of it.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    prediction : ndarray, shape (nx, nt)
        What a panel predicts of the conditioned gather.
    period : float
        The dominant period, in samples.
    reach : int
        The largest shift, in samples.

    Returns
    -------
    ndarray, shape (nt,)
        The number of samples by which the data are later.
    """
    stride, count = max(1, round(_STRIDE_PERIODS * period)), data.shape[1]
    lags, padded = np.arange(-reach, reach + 1), np.pad(data, [(0, 0), (reach, reach)])
    products = [np.einsum("xt,xt->t", padded[:, i : i + count], prediction) for i in lags + reach]
    powers = [np.einsum("xt,xt->t", one, one) for one in (data, prediction)]
    sums = running_sum(block_sums(np.array([*products, *powers]), stride), 1, 1).astype("f8")
    scale = np.sqrt(sums[-1] * sums[-2])
    correlations = sums[:-2] / (scale + _QUIET * scale.mean() + TINY)
    path = (
        mean_path(-_MATCH * correlations.T, _BENDING * ((lags - lags[:, None]) / period) ** 2)
        @ lags
    )
    return np.interp(np.arange(count), stride * (0.5 + np.arange(len(path))), path)


class _Stack(NamedTuple):
    """The mean `residual` and the `fold` are by time. `noise` is the power that none share."""

    residual: ndarray
    fold: ndarray
    noise: float


def likeness(own: Traces, own_fit: ndarray, other: Traces, other_fit: ndarray) -> float:
    """Weigh a neighbouring gather by how well it holds the same events.

    Both gathers are compared on their nearest traces, where nothing is aliased. Noise stacks out of
    their residuals, and a change of geology does not.

    Parameters
    ----------
    own : Traces
        The gather that is being solved.
    own_fit : ndarray, shape (nx, nt)
        What its panel predicts of it.
    other : Traces
        The neighbour.
    other_fit : ndarray
        What the same panel predicts of the neighbour.

    Returns
    -------
    float
        A weight from 0 to 1.
    """
    if min(len(own.order), len(other.order)) < _FEWEST_TRACES:
        return 0.0
    weights = own.weights
    power, left = (
        energy(one * weights) / energy(weights) for one in (own.data, own.data - own_fit)
    )
    ours, theirs = _near_stack(own, own_fit), _near_stack(other, other_fit)
    both = np.minimum(np.minimum(ours.fold, theirs.fold), 1)
    if not both.any():
        return 0.0
    chance = min(theirs.noise, _MOST_NOISE * left) * (
        1 / (ours.fold + TINY) + 1 / (theirs.fold + TINY)
    )
    difference = np.average((theirs.residual - ours.residual) ** 2 - chance, weights=both)
    tolerated = _FACTOR * power * (left / power) ** _EXPONENT + TINY
    return float(1 / (1 + (max(difference, 0) / tolerated) ** _STEEPNESS))


def _near_stack(traces: Traces, fit: ndarray) -> _Stack:
    near = traces.order[: max(_FEWEST_TRACES, round(_NEAR * len(traces.order)))]
    weights = traces.weights[near].astype(np.float64) ** 2
    weights /= weights.max()
    residual, fold = (traces.data - fit)[near], weights.sum(axis=0)
    triples = weights[2:] * weights[1:-1] * weights[:-2]
    # A second difference multiplies the power of white noise by 6.
    noise = np.sum(triples * np.diff(residual, 2, axis=0) ** 2) / (6 * triples.sum() + TINY)
    return _Stack((weights * residual).sum(axis=0) / (fold + TINY), fold, float(noise))
