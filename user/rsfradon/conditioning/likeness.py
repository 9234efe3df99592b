"""Whether a neighbour holds a gather's own events, closely enough to do it more good than harm.

Both are compared with one prediction, on their nearest traces, where nothing is aliased. Noise
stacks out of those residuals, and a change of geology does not.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..solvers.cg import energy
from .traces import Traces

# The share of the live traces that count as near.
_NEAR = 0.3
# A gather that is solved alone errs the more, the more of its power its fit leaves. A neighbour
# does as much harm when it differs by this factor times that share to this exponent. Both are
# fitted to bench/neighbours.py.
_FACTOR, _EXPONENT = 0.06, 0.5
# A neighbour's residual passes for noise up to this multiple of the gather's own.
_MOST_NOISE = 4.0
# The noise is measured by second differences, which take so many traces.
_FEWEST_TRACES = 3
# Past the tolerated difference, the weight falls as this power of it.
_STEEPNESS = 3


class _Stack(NamedTuple):
    """The mean `residual` and the `fold` are by time. `noise` is the power that none share."""

    residual: ndarray
    fold: ndarray
    noise: float


def likeness(own: Traces, own_fit: ndarray, other: Traces, other_fit: ndarray) -> float:
    """Return a weight from 0 to 1 for the `other` traces, given one panel's fit to both."""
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
