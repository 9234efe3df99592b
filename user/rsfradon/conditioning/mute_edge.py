"""Where the mute at the start of each trace ends, and how surely it is a mute."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import ramp, ranked, running_median

# The live record's level is a harmonic mean over so many periods, which lone events do not raise.
SUSTAINED_PERIODS = 6
# A mute lies below these shares of that level: surely below the first, and never above the second.
SILENT = 1e-3, 3e-3
# Where it ends at different times on different traces, it need only be below these.
_QUIET = 0.02, 0.05
# It must then also be below these shares of the deepest gap between the record's events.
_BELOW_GAPS = 0.1, 0.2
# A loud part that is far from the edge counts with this share of its level.
_FAR_OFF = 0.05
# It ends at the first step where the amplitude stays up by these factors.
_STEP = 2.5, 5.0
# No sample is muted below one that has reached these shares of the live record's level.
_LOUD = 0.5, 1.0
# The longest taper that is undone, and how far early a filter's ringing makes an edge seem.
TAPER_PERIODS, _RINGING_PERIODS = 8, 0.2
# Nepers that the amplitude rises within a period: at a sharp edge, and at a blurred one.
_SHARP_RISE, _BLURRED_RISE = 4.0, 2.5


class Edge(NamedTuple):
    """The muted samples at the start of each trace, and how surely, from 0 to 1, they are muted."""

    samples: ndarray
    certainty: ndarray

    def weights(self, count: int, strength: float) -> ndarray:
        """Return data weights for traces of `count` samples."""
        muted = (self.samples[:, None] - np.arange(count, dtype=np.float32)).clip(0, 1)
        return np.asarray(1 - strength * self.certainty[:, None] * muted)


def sustained(levels: ndarray) -> ndarray:
    """Return the harmonic mean of each block's level and those of the blocks that follow it."""
    inverse, count = 1 / (levels + np.float32(1e-30)), levels.shape[1] - SUSTAINED_PERIODS + 1
    sums = sum(inverse[:, i : i + count] for i in range(SUSTAINED_PERIODS))
    return SUSTAINED_PERIODS / np.asarray(sums)


def find_edge(amplitudes: ndarray, levels: ndarray, period: int, near: float = 1.0) -> Edge:
    """Return the edge, from amplitudes by sample and their levels by block of one period.

    The live record's level is that of the share `near` of it, which lies nearest to the edge.
    """
    ahead = sustained(levels)
    # On a trace that is nearly all silence, what lies below the rounding of its events is muted.
    ahead = np.maximum(ahead, 1e-5 * levels[:, : ahead.shape[1]].clip(max=1))
    discounts = np.where(np.arange(ahead.shape[1]) <= near * ahead.shape[1], 1, _FAR_OFF)
    live_level = (ahead * discounts.astype(np.float32)).max(axis=1, keepdims=True)
    floor = amplitudes[:, 1:3].max(axis=1, keepdims=True)
    before = np.hstack([floor, floor, levels[:, : ahead.shape[1] - 2]])
    before = np.maximum.accumulate(before, axis=1) + SILENT[0] * live_level
    has_stepped = np.maximum.accumulate(ramp(ahead / before, *_STEP), axis=1)
    # A filter's ringing and a taper both keep rising. The live record begins where that ends.
    has_settled = (has_stepped > 0.5 * has_stepped[:, -1:]) & (ahead < 1.5 * before)
    settled = (has_settled & (before > _QUIET[0] * live_level)).argmax(axis=1)
    onsets, rises = _steepest_rise(amplitudes, settled * period, live_level, period)

    # Where a filter has blurred the edge, or a spike hides it, the neighbours help to place it.
    blurred = np.maximum(ramp(rises, _SHARP_RISE, _BLURRED_RISE), 1 - has_stepped[:, -1])
    onsets += blurred * (_smooth_line(onsets) + _RINGING_PERIODS * period - onsets)
    loudest = np.maximum.accumulate(amplitudes[:, 1 : int(onsets.max()) + 2], axis=1)
    onsets = np.minimum(onsets, 1 + ramp(loudest / live_level, *_LOUD[::-1]).sum(axis=1))

    depths = (floor / live_level)[:, 0]
    is_slanted = ramp(np.ptp(onsets) / period, 2, 4)
    is_below_gaps = ramp(ranked(floor / _deepest_gap(levels, live_level), 0.5), *_BELOW_GAPS[::-1])
    is_quiet = ramp(depths, *_QUIET[::-1]) * is_slanted * is_below_gaps
    is_mute = np.maximum(ramp(depths, *SILENT[::-1]), is_quiet)
    certainty = running_median(is_mute * has_stepped[:, -1], 2)
    return Edge(onsets.astype(np.float32), certainty.astype(np.float32))


def _steepest_rise(
    amplitudes: ndarray, stops: ndarray, live_level: ndarray, period: int
) -> tuple[ndarray, ndarray]:
    """Return the sample above `stops` where the amplitude rises fastest, and that rise in nepers.

    The place is a mean in which steeper rises count far more, so it moves smoothly with the data.
    """
    at = stops[:, None] + np.arange(-(TAPER_PERIODS + 2) * period, period)
    window = np.take_along_axis(amplitudes, at[:, 1:].clip(1, amplitudes.shape[1] - 1), axis=1)
    sums = np.cumsum(np.log(np.maximum.accumulate(window, axis=1) + 1e-6 * live_level + 1e-30), 1)
    # The mean log amplitude over the period after a sample, less that over the period before.
    rises = (sums[:, 2 * period :] - 2 * sums[:, period:-period] + sums[:, : -2 * period]) / period
    # A later rise, such as a strong event's, does not outdo a clear one above it.
    earlier = np.maximum.accumulate(rises, axis=1)[:, :-period]
    rises[:, period:] -= 3 * np.maximum(earlier - _BLURRED_RISE, 0)
    steepest = rises.max(axis=1)
    chances = np.exp(12 * (rises - steepest[:, None]))
    places = at[:, period + 2 :][:, : rises.shape[1]]
    return np.vecdot(chances, places) / chances.sum(axis=1), steepest


def _smooth_line(onsets: ndarray) -> ndarray:
    """Return the line through these times without its strays, however steep it is."""
    slopes = running_median(np.gradient(onsets), 7) if len(onsets) > 1 else 0 * onsets
    trend = np.cumsum(slopes) - slopes / 2
    # Strays are mostly late, and may come in runs, where a strong event lies just below the edge.
    width = min(21, len(onsets))
    windows = np.sort(np.lib.stride_tricks.sliding_window_view(onsets - trend, width))
    nearest = (np.arange(len(onsets)) - width // 2).clip(0, len(windows) - 1)
    return np.asarray(trend + windows[nearest, width * 3 // 10])


def _deepest_gap(levels: ndarray, live_level: ndarray) -> ndarray:
    """Return the least level of each trace between its first loud block and its last."""
    is_loud = levels >= live_level / 2
    after, before = (np.logical_or.accumulate(one, axis=1) for one in (is_loud, is_loud[:, ::-1]))
    return np.where(after & before[:, ::-1], levels, np.inf).min(axis=1, keepdims=True) + 1e-30
