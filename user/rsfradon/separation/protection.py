"""Keep moveout that the live traces cannot show out of the rejected zone.

Each curve beyond the cut has a moveout over the traces on which it is live, and periods
much longer than that are not rejected.
"""

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import smooth
from ..geometry import Geometry

# The longest period rejected, as a multiple of the moveout, by the share of the spread that
# is live. The whole spread is what the user's cut speaks of, and there a third of a period is
# enough. Under a mute it takes two, since stretch and amplitude then pass for moveout.
_LIVE_SHARES, _MULTIPLES = (0.45, 0.7, 1.0), (0.55, 1.0, 3.3)
# The aperture is worked out at every so many samples of tau.
_STEP = 4


def longest_periods(geometry: Geometry, live: ndarray, p: ndarray, cut: ndarray) -> ndarray:
    """(rows, ntau), in samples. `live` is (nx, nt), and rows whose `p` exceeds `cut` are noise."""
    tau = geometry.tau
    cut = np.broadcast_to(cut, (len(p), tau.n))[:, ::_STEP]
    times, (low, high) = tau.values[::_STEP], _live_moveouts(geometry, live)
    seen = np.maximum(geometry.arrival(times, high) - geometry.arrival(times, low), 0)
    ends = geometry.moveouts[:, live.any(axis=1)]
    whole = geometry.arrival(times, ends.max(1)[:, None]) - geometry.arrival(
        times, ends.min(1)[:, None]
    )
    seen *= np.interp(seen / (whole + 1e-30), _LIVE_SHARES, _MULTIPLES) / tau.d
    # What counts is the difference from a flat event, or from the kept curve most like one.
    with np.errstate(divide="ignore", invalid="ignore"):
        kept = np.minimum(cut, 0) / p if geometry.curve.family.invariant else (cut / p) ** 2
    seen *= np.nan_to_num(abs(1 - kept), posinf=1e9)
    return np.repeat(seen.astype(np.float32), _STEP, axis=1)[:, : tau.n]


def share_rejected(periods: ndarray, panel: ndarray, period: float) -> ndarray:
    """Of the events of a panel (k, np, ntau), by their dominant period at each tau.

    That is `period`, the gather's, or longer where stretch or absorption has made it so.
    """
    panel = panel / (abs(panel).max() or 1)
    power, change = (
        smooth(np.einsum("kpt,kpt->t", part, part).astype(np.float64), 2 * period) + 1e-30
        for part in (panel, np.diff(panel, append=panel[..., -1:]))
    )
    local = np.clip(2 * np.pi * np.sqrt(power / change), period, 4 * period).astype(np.float32)
    return np.clip((periods / local - 1) / np.float32(0.4), 0, 1)


def low_cut(panel: ndarray, periods: ndarray) -> ndarray:
    """The panel less its longer periods: less its triangle smoothing, of varying length."""
    count = panel.shape[-1]
    # This leaves half the amplitude at three quarters of the period, as `share_rejected` does.
    half = np.clip(np.rint(periods / 3), 1, count).astype(np.intp)
    sums = np.zeros((*panel.shape[:-1], 3 * count + 1))
    sums[..., count + 1 : 2 * count + 1] = panel
    np.cumsum(np.cumsum(sums, axis=-1, out=sums), axis=-1, out=sums)
    at, half = np.arange(count, 2 * count), np.broadcast_to(half, panel.shape)
    ends = np.take_along_axis(sums, at + half, -1) + np.take_along_axis(sums, at - half, -1)
    return np.where(half > 1, panel - (ends - 2 * sums[..., at]) / half**2, 0).astype(np.float32)


def _live_moveouts(geometry: Geometry, live: ndarray) -> tuple[ndarray, ndarray]:
    """The least and the greatest moveout of each curve, on the traces where it is below the mute.

    The end of the record does not count: a flat event there is seen on all traces.
    """
    time, tau, traces = geometry.time, geometry.tau, np.flatnonzero(live.any(axis=1))
    moveouts, count = geometry.moveouts[:, traces], -(-tau.n // _STEP)
    first = geometry.intercept(time.o + time.d * live[traces].argmax(axis=1), moveouts)
    index = np.clip((first - tau.o) / (tau.d * _STEP), 0, count).astype(np.intp)
    index += np.arange(len(moveouts))[:, None] * (count + 1)
    bounds = np.full((2, len(moveouts), count + 1), -np.inf)
    for most, sign in zip(bounds, (-1, 1), strict=True):
        np.maximum.at(most.reshape(-1), index.ravel(), sign * moveouts.ravel())
    bounds = np.maximum.accumulate(bounds[..., :count], axis=2)
    bounds[np.isinf(bounds)] = 0
    return -bounds[0], bounds[1]
