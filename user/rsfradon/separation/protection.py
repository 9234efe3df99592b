"""Keep moveout that the live traces cannot show out of the rejected zone.

Each curve beyond the cut has a moveout over the traces on which it is live, and periods
much longer than that are not rejected.
"""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE
from ..base.threads import blocks
from ..geometry import Geometry
from ..geometry.layout import TAU_STEP as STEP
from ..kernels.native.loading import call

# The longest period rejected, as a multiple of the moveout, by the share of the spread that
# is live. The whole spread is what the user's cut refers to, and there a sixth of a period is
# enough. Under a mute it takes two, since stretch and amplitude then pass for moveout.
_LIVE_SHARES, _MULTIPLES = np.array([0.45, 0.7, 0.95, 1.0]), np.array([0.55, 1.0, 2.9, 6.5])
# A curve is flat under this share of the steepest p.
_FLAT = 1e-6
# No ratio of moveouts is taken as greater than this, so that single precision holds its product.
_LARGEST = 1e20
# An event is rejected in full once the longest period passes its own by this share.
_TRANSITION = 0.4
# A triangle's half-length is the period over this. That leaves half the amplitude at three quarters
# of the period, as `share_rejected` does.
_HALVES_PER_PERIOD = 3
# Number of rows that are filtered at a time, so that they stay in the cache.
_CACHED_ROWS = 16


def longest_periods(
    geometry: Geometry, live: ndarray, p: ndarray, kept: ndarray, rows: slice
) -> ndarray:
    """Return the longest period that each curve can be told from the signal by.

    Parameters
    ----------
    geometry : Geometry
        The curves, the offsets and the axes.
    live : ndarray of bool, shape (nx, nt)
        The samples that can show a moveout.
    p : ndarray, shape (all rows, 1)
        The p of each row of the panel.
    kept : ndarray
        The p that each curve must be told from. It broadcasts to the panel.
    rows : slice
        The rows that are rejected.

    Returns
    -------
    ndarray, shape (rows, ceil(ntau / STEP))
        The period in samples, at every STEP of tau.
    """
    power = 1 if geometry.curve.family.invariant else 2
    traces, steepest = np.flatnonzero(live.any(axis=1)), abs(p).argmax()
    kept = (kept[rows] if kept.ndim > 1 and len(kept) > 1 else kept)[..., ::STEP]
    # A flat curve has no moveout to scale, so a slightly bent one stands in for it.
    is_flat = abs(p[rows]) < _FLAT * abs(p[steepest])
    moveouts = np.where(
        is_flat, _FLAT**power * geometry.moveouts[steepest], geometry.moveouts[rows]
    )
    p = np.where(is_flat, _FLAT * p[steepest], p[rows]) + TINY_DOUBLE
    tops = geometry.time.o + geometry.time.d * live.argmax(axis=1)[traces]
    seen = _seen(geometry, moveouts, traces, tops)
    apart = np.minimum(abs(1 - (kept / p) ** power), _LARGEST)
    return seen * (apart / geometry.tau.d).astype(np.float32)


def share_rejected(periods: ndarray, samples: int, period: float) -> ndarray:
    """Return the share to reject of events that have the dominant period.

    Parameters
    ----------
    periods : ndarray, shape (rows, ceil(ntau / STEP))
        The longest period to reject, in samples.
    samples : int
        The length of the tau axis.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (rows, samples)
        Weights from 0 to 1.
    """
    shares = np.clip((periods / np.float32(period) - 1) / np.float32(_TRANSITION), 0, 1)
    return np.repeat(shares, STEP, axis=1)[:, :samples]


def low_cut(panel: ndarray, periods: ndarray, compiled: bool = False) -> ndarray:
    """Remove the periods above a time-variant limit from each row of a panel.

    Parameters
    ----------
    panel : ndarray, shape (rows, ntau)
        The rejected rows of a panel.
    periods : ndarray, shape (rows, ceil(ntau / STEP))
        The longest period to reject, in samples.
    compiled : bool
        Whether to use the kernel, which a small job would wait for.

    Returns
    -------
    ndarray of float32, shape (rows, ntau)
        The filtered rows.
    """
    halves = np.clip(np.rint(periods / _HALVES_PER_PERIOD), 1, panel.shape[1]).astype(
        np.int64, order="C"
    )
    result = panel.astype(np.float32, order="C")
    if compiled:
        call("filters.less_triangles", np.ascontiguousarray(panel, "f4"), halves, STEP, result)
        return result
    for rows in blocks(len(panel), _CACHED_ROWS):
        result[rows] -= _under_triangles(panel[rows], halves[rows])
    return result


def _under_triangles(panel: ndarray, halves: ndarray) -> ndarray:
    """Return the rows smoothed by triangles, whose half-lengths are given at every STEP.

    A triangle is a second difference of the row summed twice.
    """
    (rows, count), reach, length = panel.shape, int(halves.max()), STEP * halves.shape[1]
    padded = np.zeros((rows, length + 2 * reach + 1))
    sums = padded[:, reach:]
    sums[:, 1 : 1 + count] = panel
    np.cumsum(np.cumsum(sums, axis=1, out=sums), axis=1, out=sums)
    # Each of these runs is one item of STEP numbers, which is far quicker to fetch than they are.
    runs = np.ndarray(padded.size - STEP + 1, (np.void, 8 * STEP), padded, strides=8)
    middles = reach + np.arange(0, length, STEP) + padded.shape[1] * np.arange(rows)[:, None]
    ahead, behind = (runs[middles + lags].view(np.float64) for lags in (halves, -halves))
    differences = (ahead + behind - 2 * sums[:, :length]).astype(np.float32)
    return (differences / np.repeat(halves.astype(np.float32) ** 2, STEP, axis=1))[:, :count]


def _seen(geometry: Geometry, moveouts: ndarray, traces: ndarray, tops: ndarray) -> ndarray:
    """Return each curve's moveout on the `traces` whose `tops` it is below, times its multiple."""
    times = geometry.tau.values[::STEP]
    low, high = _live_moveouts(geometry, moveouts[:, traces], tops)
    seen = geometry.arrival(times, high) - geometry.arrival(times, low)
    whole = geometry.arrival(times, moveouts.max(1)[:, None])
    whole -= geometry.arrival(times, moveouts.min(1)[:, None])
    return (seen * np.interp(seen / (whole + TINY), _LIVE_SHARES, _MULTIPLES)).astype(np.float32)


def _live_moveouts(geometry: Geometry, moveouts: ndarray, tops: ndarray) -> tuple[ndarray, ndarray]:
    """Return the least and the greatest moveout of each curve, where it is below the mute.

    The end of the record does not count: a flat event there is seen on all traces.
    """
    tau = geometry.tau
    count, first = -(-tau.n // STEP), geometry.intercept(tops, moveouts)
    index = np.clip((first - tau.o) / (tau.d * STEP), 0, count).astype(np.intp)
    index += np.arange(len(moveouts))[:, None] * (count + 1)
    bounds = np.full((2, len(moveouts), count + 1), -np.inf)
    for most, sign in zip(bounds, (-1, 1), strict=True):
        np.maximum.at(most.reshape(-1), index.ravel(), sign * moveouts.ravel())
    bounds = np.maximum.accumulate(bounds[..., :count], axis=2)
    bounds[np.isinf(bounds)] = 0
    return -bounds[0], bounds[1]
