"""Keep moveout that the live traces cannot show out of the rejected zone.

Each curve beyond the cut has a moveout over the traces on which it is live, and periods
much longer than that are not rejected.
"""

from itertools import pairwise

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import smooth
from ..geometry import Geometry
from ..kernels import LANES
from ..kernels.loading import call

# The longest period rejected, as a multiple of the moveout, by the share of the spread that
# is live. The whole spread is what the user's cut speaks of, and there a third of a period is
# enough. Under a mute it takes two, since stretch and amplitude then pass for moveout.
_LIVE_SHARES, _MULTIPLES = (0.45, 0.7, 1.0), (0.55, 1.0, 3.3)
# The aperture is worked out at every so many samples of tau, as `filters.less_triangles` expects.
STEP = 8


def longest_periods(
    geometry: Geometry, live: ndarray, p: ndarray, cut: ndarray, rows: slice
) -> ndarray:
    """In samples, for these rows at every STEP of tau. `live` is (nx, nt).

    Curves whose `p` exceeds `cut` are noise; both broadcast to (rows, ntau).
    """
    tau, traces, p = geometry.tau, np.flatnonzero(live.any(axis=1)), p[rows]
    cut = (cut[rows] if cut.ndim > 1 and len(cut) > 1 else cut)[..., ::STEP]
    moveouts = geometry.moveouts[rows][:, traces]
    low, high = _live_moveouts(geometry, moveouts, live.argmax(axis=1)[traces])
    seen, whole = (_spans(geometry, low[:, at], high[:, at]) for at in (slice(-1), slice(-1, None)))
    seen *= _multiples(seen / (whole + np.float32(1e-30))) / np.float32(tau.d)
    # What counts is the difference from a flat event, or from the kept curve most like one.
    with np.errstate(divide="ignore", invalid="ignore"):
        kept = np.minimum(cut, 0) / p if geometry.curve.family.invariant else (cut / p) ** 2
    return seen * np.nan_to_num(abs(1 - kept), posinf=1e9).astype(np.float32)


def _spans(geometry: Geometry, low: ndarray, high: ndarray) -> ndarray:
    """The time between two moveouts."""
    if geometry.curve.family.invariant:
        return high - low
    times = geometry.tau.values[::STEP]
    return (geometry.arrival(times, high) - geometry.arrival(times, low)).astype(np.float32)


def _multiples(shares: ndarray) -> ndarray:
    """Linear between the knots. The slope rises, which spares the slow np.interp."""
    multiples = np.full_like(shares, _MULTIPLES[0])
    for (start, low), (stop, high) in pairwise(zip(_LIVE_SHARES, _MULTIPLES, strict=True)):
        np.maximum(
            multiples, low + (shares - start) * ((high - low) / (stop - start)), out=multiples
        )
    return multiples


def share_rejected(periods: ndarray, panel: ndarray, period: float) -> ndarray:
    """Of the events of a panel (k, rows, ntau), by their dominant period at each tau.

    That is `period`, the gather's, or longer where stretch or absorption has made it so.
    """
    panel = panel / (max(panel.max(), -panel.min()) or 1)
    power, change = (
        smooth(np.einsum("kpt,kpt->t", part, part).astype(np.float64), 2 * period) + 1e-30
        for part in (panel, np.diff(panel, append=panel[..., -1:]))
    )
    local = np.clip(2 * np.pi * np.sqrt(power / change), period, 4 * period).astype(np.float32)
    shares = np.clip((periods / local[::STEP] - 1) / np.float32(0.4), 0, 1)
    return np.repeat(shares, STEP, axis=1)[:, : panel.shape[2]]


def low_cut(panel: ndarray, periods: ndarray, compiled: bool) -> ndarray:
    """(rows, ntau) less its longer periods: less its triangle smoothing, of varying length."""
    count = panel.shape[1]
    # This leaves half the amplitude at three quarters of the period, as `share_rejected` does.
    halves = np.clip(np.rint(periods / 3), 1, count).astype(np.int32)
    if compiled:
        result = np.empty((len(panel), count + LANES), np.float32)
        call("filters.less_triangles", *map(np.ascontiguousarray, (panel, halves)), result)
        return result[:, :count]
    reach, half = int(halves.max(initial=1)), np.repeat(halves, STEP, axis=1)[:, :count]
    sums = np.zeros((len(panel), count + 2 * reach + 1))
    sums[:, reach + 1 : reach + 1 + count] = panel
    np.cumsum(np.cumsum(sums, axis=1, out=sums), axis=1, out=sums)
    at = np.arange(reach, reach + count) + sums.shape[1] * np.arange(len(sums))[:, None]
    bend = sums.take(at + half) + sums.take(at - half) - 2 * sums[:, reach : reach + count]
    return np.where(half > 1, panel - bend / half**2, 0).astype(np.float32)


def _live_moveouts(geometry: Geometry, moveouts: ndarray, tops: ndarray) -> tuple[ndarray, ndarray]:
    """The least and the greatest moveout of each curve, on the traces where it is below the mute.

    The last column is for all traces. The end of the record does not count: a flat event there
    is seen on all traces.
    """
    time, tau, rows = geometry.time, geometry.tau, len(moveouts)
    count, first = -(-tau.n // STEP), geometry.intercept(time.o + time.d * tops, moveouts)
    index = np.clip((first - tau.o) / (tau.d * STEP), 0, count).astype(np.intp)
    reached, index = int(index.max()) + 1, (index + np.arange(rows)[:, None] * (count + 1)).ravel()
    bounds, values = (
        np.full((2, rows, count + 1), -np.inf, np.float32),
        moveouts.astype("f4").ravel(),
    )
    for most, signed in zip(bounds, (-values, values), strict=True):
        np.maximum.at(most.reshape(-1), index, signed)
    # The running maximum is slow, and below the mute there is nothing more to take in.
    bounds[..., :reached] = np.maximum.accumulate(bounds[..., :reached], axis=2)
    bounds[..., reached:] = bounds[..., reached - 1, None]
    bounds[np.isinf(bounds)] = 0
    return -bounds[0], bounds[1]
