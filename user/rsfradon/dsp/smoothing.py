"""Smoothing, quantiles and soft thresholds, without the import of SciPy, which is slow."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from ..base.numbers import TINY, TINY_DOUBLE
from ..base.threads import blocks
from ..kernels import LANES
from ..kernels.native.loading import call

# A Gaussian is cut off at three standard deviations, where it has fallen to 1%.
GAUSSIAN_REACH = 3
# The windows of the package were chosen on gathers of up to this fold.
_USUAL_FOLD = 96
# Running sums are a matrix product for this many values at a time.
_SUMMED_AT_ONCE = 128


def smooth(values: ndarray, width: float) -> ndarray:
    """Smooth a series with a Gaussian, whose weights sum to one at the ends too.

    Parameters
    ----------
    values : ndarray, shape (n,)
        The series.
    width : float
        The standard deviation, in samples.

    Returns
    -------
    ndarray, shape (n,)
        The smoothed series.
    """
    reach = int(min(GAUSSIAN_REACH * width, len(values) - 1))
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(width, TINY)) ** 2)
    inside = slice(reach, reach + len(values))
    sums, ends = np.append(0, np.cumsum(bell)), np.arange(len(values)) + reach + 1
    weights = sums[np.minimum(ends, len(bell))] - sums[np.maximum(ends - len(values), 0)]
    return np.asarray(np.convolve(values, bell)[inside] / weights)


def blurred(values: ndarray, widths: Sequence[float]) -> ndarray:
    """Smooth an array with a Gaussian along each axis, and reflect it at its ends.

    Importing SciPy's filters would double the time of a small job.

    Parameters
    ----------
    values : ndarray of float32
        An array of any shape.
    widths : sequence of float
        The standard deviation along each axis, in samples.

    Returns
    -------
    ndarray of float32
        A new array of the same shape.
    """
    result = values
    for axis, width in enumerate(widths):
        if (reach := int(GAUSSIAN_REACH * width + 0.5)) and values.shape[axis] > 1:
            bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
            result = _convolved(result, (bell / bell.sum()).astype(np.float32), axis)
    return values.copy() if result is values else result


def _convolved(values: ndarray, bell: ndarray, axis: int) -> ndarray:
    """Return the values convolved along one axis, at whose ends they are reflected."""
    length, behind = values.shape[axis], math.prod(values.shape[axis + 1 :])
    if behind >= LANES:
        planes = np.ascontiguousarray(values).reshape(-1, length, behind)
        call("filters.across_rows", planes, bell, result := np.empty_like(planes))
        return result.reshape(values.shape)
    turned = np.ascontiguousarray(values.swapaxes(axis, -1))
    rows = turned.reshape(-1, length)
    call("filters.along_rows", rows, bell, result := np.empty_like(rows))
    return result.reshape(turned.shape).swapaxes(axis, -1)


def quantile(values: ndarray, share: float) -> float:
    """Return a quantile as a plain float. On short arrays np.quantile takes ten times as long.

    Parameters
    ----------
    values : ndarray
        An array of any shape, which is not empty.
    share : float
        The share of the values that lie below it, from 0 to 1.

    Returns
    -------
    float
        The quantile, interpolated linearly.
    """
    rising = np.sort(values, axis=None)
    below, fraction = divmod(share * (len(rising) - 1), 1)
    low, high = float(rising[int(below)]), float(rising[int(below) + (fraction > 0)])
    return low + fraction * (high - low) if high > low else low


def ramp(values: ArrayLike, start: float, end: float) -> ndarray:
    """Return a weight that goes from 0 at `start` to 1 at `end`, in place of a threshold."""
    return ((np.asarray(values) - start) * (1 / (end - start))).clip(0, 1)


def block_sums(values: ndarray, length: int) -> ndarray:
    """Sum each row over blocks of samples.

    Parameters
    ----------
    values : ndarray, shape (rows, n)
        The input.
    length : int
        The number of samples in a block.

    Returns
    -------
    ndarray, shape (rows, ceil(n / length))
        The sums. The last block may be shorter.
    """
    whole = values.shape[1] // length
    blocks = values[:, : whole * length].reshape(len(values), whole, length)
    sums = blocks @ np.ones(length, values.dtype)
    rest = values[:, whole * length :]
    return np.hstack([sums, rest.sum(axis=1, keepdims=True)]) if rest.size else sums


def block_means(values: ndarray, length: int) -> ndarray:
    """Average each row over blocks of samples.

    Parameters
    ----------
    values : ndarray, shape (rows, n)
        The input.
    length : int
        The number of samples in a block.

    Returns
    -------
    ndarray, shape (rows, ceil(n / length))
        The means. The last block may be shorter.
    """
    counts = np.minimum(values.shape[1] - np.arange(0, values.shape[1], length), length)
    return np.asarray(block_sums(values, length) / counts.astype(values.dtype))


def between_blocks(values: ndarray, length: int, count: int) -> ndarray:
    """Interpolate values by block back to samples, linearly between the blocks' centres.

    Parameters
    ----------
    values : ndarray, shape (rows, blocks)
        One value for each block.
    length : int
        The number of samples in a block.
    count : int
        The number of samples in a row of the result.

    Returns
    -------
    ndarray, shape (rows, count)
        The values by sample.
    """
    places = ((np.arange(count) + 0.5) / length - 0.5).clip(0, values.shape[1] - 1)
    below = places.astype(np.intp)
    steps = np.diff(values, append=values[:, -1:])
    share = (places - below).astype(values.dtype)
    return np.asarray(values.take(below, axis=1) + share * steps.take(below, axis=1))


def running_sum(values: ndarray, reach: int, axis: int) -> ndarray:
    """Sum each value with its neighbours, under a triangle that peaks at 1.

    Parameters
    ----------
    values : ndarray of float
        An array of any shape.
    reach : int
        The number of neighbours on each side.
    axis : int
        The axis to sum along.

    Returns
    -------
    ndarray
        The sums, in the shape and the type of `values`.
    """
    rows = values.swapaxes(axis, -1)
    sums, count = np.empty(rows.shape, rows.dtype), rows.shape[-1]
    for part in blocks(count, _SUMMED_AT_ONCE):
        first, stop = max(part.start - reach, 0), min(part.stop + reach, count)
        triangles = _triangles(
            reach, part.start - first, part.stop - first, stop - first, rows.dtype
        )
        sums[..., part] = rows[..., first:stop] @ triangles
    return sums.swapaxes(axis, -1)


@lru_cache(64)
def _triangles(reach: int, start: int, stop: int, count: int, kind: np.dtype) -> ndarray:
    """Return (count, stop - start): the weights of `count` values in the sums from `start` on."""
    lags = abs(np.arange(count)[:, None] - np.arange(start, stop))
    return np.asarray(np.maximum(1 - lags / (reach + 1), 0), kind)


def running_median(values: ndarray, reach: int) -> ndarray:
    """Return the running median along the first axis, which is mirrored at its ends.

    Importing SciPy's filters would double the time of a small job.

    Parameters
    ----------
    values : ndarray
        An array of any shape.
    reach : int
        The number of neighbours on each side.

    Returns
    -------
    ndarray
        The medians, in the shape of `values`.
    """
    last = len(values) - 1
    beside = abs(np.arange(len(values))[:, None] + np.arange(-reach, reach + 1))
    return np.sort(values[(last - abs(last - beside)).clip(0)], axis=1)[:, reach]


def mean_path(cost: ndarray, moves: ndarray) -> ndarray:
    """Average all paths down a table of costs, each weighted by exp(-2 cost).

    This is the forward-backward algorithm.

    Parameters
    ----------
    cost : ndarray, shape (steps, columns)
        The cost of passing through each place.
    moves : ndarray, shape (columns, columns) or (steps - 1, columns, columns)
        The cost of a step from one column to another.

    Returns
    -------
    ndarray, shape (steps, columns)
        The probability that the path passes through each column at each step.
    """
    places = np.exp(-2 * (cost - cost.min(axis=1, keepdims=True)))
    steps = np.broadcast_to(np.exp(-2 * moves) + TINY_DOUBLE, (len(cost) - 1, *moves.shape[-2:]))
    forward, backward = places.copy(), np.ones_like(places)
    for i in range(1, len(places)):
        forward[i] *= forward[i - 1] @ steps[i - 1]
        forward[i] /= forward[i].sum()
        backward[-1 - i] = steps[-i] @ (backward[-i] * places[-i])
        backward[-1 - i] /= backward[-1 - i].sum()
    chances = forward * backward
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def traces_for(reach: int, fold: int) -> int:
    """Return a window's reach in traces. Above the usual fold, it keeps its share of the spread."""
    return max(reach, round(reach * fold / _USUAL_FOLD))
