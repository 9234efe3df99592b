"""Find a gather's mutes from its amplitudes, since a filter leaves no zeros in them.

A mute is far quieter than even the quiet parts of the live record beside it. The gaps between
the events of a live record are not: they are as loud as the stretch before the first event.
Amplitudes are those of the difference from sample to sample, which holds no bias, and little
of the slow ringing that a low-cut filter leaves.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import block_sums, ramp, ranked, running_median, running_sum

# The live record's level is a harmonic mean over so many periods, which lone events do not raise.
_SUSTAINED_PERIODS = 6
# A mute lies below these shares of that level: surely below the first, and never above the second.
_SILENT = 1e-3, 3e-3
# Where it ends at different times on different traces, it need only be below these.
_QUIET = 0.02, 0.05
# It ends at the first step where the amplitude stays up by these factors.
_STEP = 2.5, 5.0
# The longest taper that is undone, in periods, and the gains between which a tapered sample
# starts to count.
_TAPER_PERIODS, _FAINT, _USABLE = 8, 0.01, 0.08
_BLUR = 0.2


@dataclass(frozen=True, eq=False)
class Mute:
    """`live` goes from 0 on muted samples to 1. `taper` is the gain of the mute's edge, if any."""

    live: ndarray
    taper: ndarray | None = None

    def apply(self, data: ndarray) -> ndarray:
        """Return the data with zeros in the mute, and without its taper."""
        return data * (self.live if self.taper is None else self.live / self.taper)

    def restore(self, prediction: ndarray) -> ndarray:
        """Return a prediction muted and tapered as the gather was."""
        return prediction * (self.live if self.taper is None else self.live * self.taper)


def mute_above(times: ndarray, recorded: ndarray) -> Mute:
    """Return the mute that ends at these times, one for each trace, in samples."""
    live = recorded & (np.arange(recorded.shape[1]) > times[:, None] - 1e-3)
    return Mute(live.astype(np.float32))


def find_mute(data: ndarray, recorded: ndarray, order: ndarray) -> Mute:
    """Return the top, inner and bottom mutes, and the dead traces, with what is not `recorded`.

    `order` lists the traces that hold anything, each beside the next.
    """
    live = recorded.astype(np.float32)
    if not len(order) or data.shape[1] < 32:
        return Mute(live)
    changes = np.zeros((len(order), data.shape[1]), np.float32)
    traces = data[order]
    np.subtract(traces[:, 1:], traces[:, :-1], out=changes[:, 1:])
    period = _period(changes)
    amplitudes = np.abs(changes, out=changes)
    levels = block_sums(amplitudes, period) / period
    levels[:, -1] *= period / (data.shape[1] % period or period)
    if levels.shape[1] <= _SUSTAINED_PERIODS + 2:
        return Mute(live)
    top = _edge(amplitudes, levels, period)
    # A sample's change is from the one before, and seen from the bottom from the one after.
    upwards = np.roll(amplitudes[:, ::-1], 1, axis=1)
    bottom = _edge(upwards, block_sums(upwards, period) / period, period)
    time, tops = np.arange(data.shape[1], dtype=np.float32), top.samples
    below_top = top.weights(time) * bottom.weights(time[::-1])
    by_block = _not_silent(levels)
    if by_block.min() < 1:
        below_top *= np.repeat(by_block, period, axis=1)[:, : data.shape[1]]
    live[order] *= below_top
    profile = _taper_profile(traces, levels, tops, period)
    if profile.min() == 1:
        return Mute(live)
    taper = np.ones_like(live)
    taper[order] = np.interp(time - tops[:, None], np.arange(len(profile)), profile, right=1)
    return Mute(live * ramp(taper, _FAINT, _USABLE), np.maximum(taper, _FAINT))


def _period(changes: ndarray) -> int:
    """Return the period of the typical trace, from how fast its changes change."""
    some = changes[:: 1 + len(changes) // 9]
    ratios = abs(some).sum(axis=1) / (abs(np.diff(some)).sum(axis=1) + 1e-30)
    return max(4, round(2 * np.pi * ranked(ratios, 0.5)))


def _sustained(levels: ndarray) -> ndarray:
    """Return the harmonic mean of each block's level and those of the blocks that follow it."""
    inverse, count = 1 / (levels + np.float32(1e-30)), levels.shape[1] - _SUSTAINED_PERIODS + 1
    sums = sum(inverse[:, i : i + count] for i in range(_SUSTAINED_PERIODS))
    return _SUSTAINED_PERIODS / np.asarray(sums)


class _Edge(NamedTuple):
    """The muted samples at the start of each trace, and how surely, from 0 to 1, they are muted."""

    samples: ndarray
    certainty: ndarray

    def weights(self, time: ndarray) -> ndarray:
        muted = (self.samples[:, None] - time).clip(0, 1)
        return np.asarray(1 - self.certainty[:, None] * muted)


def _edge(amplitudes: ndarray, levels: ndarray, period: int) -> _Edge:
    """Return the edge of the mute at the start of the traces."""
    # On a trace that is nearly all silence, what lies below the rounding of its events is muted.
    sustained = _sustained(levels)
    sustained = np.maximum(sustained, 1e-5 * levels[:, : sustained.shape[1]].clip(max=1))
    level, floor = (
        sustained.max(axis=1, keepdims=True),
        amplitudes[:, 1:3].max(axis=1, keepdims=True),
    )
    before = np.hstack([floor, floor, levels[:, : sustained.shape[1] - 2]])
    before = np.maximum.accumulate(before, axis=1) + _SILENT[0] * level
    has_stepped = np.maximum.accumulate(ramp(sustained / before, *_STEP), axis=1)
    # A filter's ringing and a taper both keep rising. The live record begins where that ends.
    has_settled = (has_stepped > 0.5 * has_stepped[:, -1:]) & (sustained < 1.5 * before)
    step = (has_settled & (before > _QUIET[0] * level)).argmax(axis=1)[:, None]
    # Above that place, the edge is where the amplitude rises fastest.
    at = (step - _TAPER_PERIODS - 2) * period + np.arange((_TAPER_PERIODS + 3) * period)
    window = np.take_along_axis(amplitudes, at.clip(1, amplitudes.shape[1] - 1), axis=1)
    logs = np.cumsum(
        np.log(np.maximum.accumulate(window[:, 1:], axis=1) + 1e-6 * level + 1e-30), axis=1
    )
    rises = (logs[:, 2 * period :] - 2 * logs[:, period:-period] + logs[:, : -2 * period]) / period
    # A later rise, such as a strong event's, does not outdo a clear one above it.
    rises[:, period:] -= 3 * np.maximum(np.maximum.accumulate(rises, axis=1)[:, :-period] - 2.5, 0)
    chances = np.exp(12 * (rises - rises.max(axis=1, keepdims=True)))
    onsets = np.vecdot(chances, at[:, period + 2 :][:, : rises.shape[1]]) / chances.sum(axis=1)
    # Where a filter has blurred the edge, or a spike hides it, the neighbours help to place it.
    blurred = np.maximum(ramp(rises.max(axis=1), 4, 2.5), 1 - has_stepped[:, -1])
    onsets += blurred * (_smooth_line(onsets) + period * _BLUR - onsets)
    depths = (floor / level)[:, 0]
    is_slanted = ramp(np.ptp(onsets) / period, 2, 4)
    is_mute = np.maximum(ramp(depths, *_SILENT[::-1]), ramp(depths, *_QUIET[::-1]) * is_slanted)
    certainty = running_median(is_mute * has_stepped[:, -1], 2)
    return _Edge(onsets.astype(np.float32), certainty.astype(np.float32))


def _smooth_line(onsets: ndarray) -> ndarray:
    """Return the line through these times without its strays, however steep it is."""
    slopes = running_median(np.gradient(onsets), 7) if len(onsets) > 1 else 0 * onsets
    trend = np.cumsum(slopes) - slopes / 2
    return np.asarray(trend + running_median(onsets - trend, 4))


def _not_silent(levels: ndarray) -> ndarray:
    """Return weights by block that are 0 on dead traces and in mutes within a trace.

    Such a mute is far quieter than its trace mostly is, and than other traces are at that time.
    """
    sustained = np.sort(_sustained(levels))
    beside = np.sort(levels, axis=0)[len(levels) * 3 // 4]
    expected = np.minimum(sustained[:, sustained.shape[1] // 2, None], beside) + 1e-30
    inside = ramp(np.minimum(levels + 1e-30, expected) / expected, 2 * _SILENT[0], 2 * _SILENT[1])
    whole = levels.mean(axis=1)
    usual = np.maximum(running_median(whole, 4), 1e-3 * ranked(whole, 0.8))
    return inside * ramp(whole / (usual + 1e-30), 2 * _SILENT[0], 2 * _SILENT[1])[:, None]


def _taper_profile(traces: ndarray, levels: ndarray, tops: ndarray, period: int) -> ndarray:
    """Return the mute's gain at each lag from its edge.

    Each trace is compared with the nearest one that has been live for some periods longer.
    """
    length, count = _TAPER_PERIODS * period, len(tops)
    is_earlier = (tops[:, None] - tops > period) & (tops[:, None] + length < traces.shape[1])
    distances = np.where(is_earlier, abs(np.arange(count)[:, None] - np.arange(count)), count)
    later = np.flatnonzero(is_earlier.any(axis=1))
    if not len(later):
        return np.ones(1)
    at = np.rint(tops[later, None].clip(0)).astype(np.intp) + np.arange(length)
    pairs = np.stack([later, distances[later].argmin(axis=1)])
    windows = traces[pairs[..., None], at]
    windows = abs(windows - windows.mean(axis=2, keepdims=True))
    # The traces of a pair are scaled to one level, and loud events count no more than weak ones.
    windows /= (
        np.sort(levels[:, levels.shape[1] * 2 // 3 :])[:, levels.shape[1] // 6][pairs, None] + 1e-30
    )
    windows /= running_sum(windows[1], period, 1) + running_sum(windows[0], period, 1) + 1e-30
    own, other = windows.sum(axis=1)
    ratios = own / (other + 1e-30)
    return _best_ramp(ratios, tops[later] - tops[pairs[1]])


def _best_ramp(ratios: ndarray, leads: ndarray) -> ndarray:
    """Return the linear taper that explains these ratios best, as a mean over its likely lengths."""
    lags = np.arange(len(ratios))
    lengths = np.linspace(0, len(ratios) ** 0.5, 41)[:, None] ** 2 + 1e-3
    tapers = np.minimum((lags + 1) / lengths, 1) / np.minimum(
        (lags + 1 + ranked(leads, 0.5)) / lengths, 1
    )
    scaled = tapers * (tapers @ ratios / np.sum(tapers**2, axis=1))[:, None]
    misfits = np.mean((ratios - scaled) ** 2, axis=1)
    likelihood = np.exp(-10 * (misfits / (misfits.min() + 1e-9) - 1))
    length = float(likelihood @ lengths[:, 0] / likelihood.sum())
    # A taper must explain most of what a hard edge leaves unexplained.
    evidence = ramp(misfits[0] / (misfits.min() + 1e-3), 1.5, 2.5) * ramp(len(leads), 2, 6)
    evidence *= ramp(ratios[:3].mean(), 0.48, 0.36)
    return 1 - evidence * (1 - np.minimum((lags + 1) / length, 1))
