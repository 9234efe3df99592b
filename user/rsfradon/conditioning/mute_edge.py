"""Where the mute at the start of each trace ends, and how surely it is a mute."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import quantile, ramp, running_median

# Length of the harmonic mean that gives the level of the live record, in periods. A single event
# hardly raises such a mean.
SUSTAINED_PERIODS = 6
# That level is at least this share of a block's own, since below that an event's rounding lies.
_ROUNDING = 1e-5
# A loud part that is far from the edge counts with this share of its level.
_FAR_OFF = 0.05

# Amplitude at the start of a trace, over the live level, at which it counts as silent.
SILENT = Ramp(zero_at=3e-3, one_at=1e-3)
# The same ratio for a mute that holds the ringing of a filter.
_QUIET = Ramp(zero_at=0.05, one_at=0.02)
# Moveout of the edge across the gather, in periods, that such a mute must have.
_SLANTED_PERIODS = Ramp(zero_at=2, one_at=4)
# Amplitude in such a mute, over that of the quietest gap between the record's events.
_BELOW_GAPS = Ramp(zero_at=0.2, one_at=0.1)
# Factor by which the amplitude steps up, and stays up, at the end of a mute.
_STEP = Ramp(zero_at=2.5, one_at=5.0)
# The step is over once the level ahead is less than this multiple of the level before.
_SETTLED = 1.5
# Amplitude over the live level below which a sample may still lie in the mute.
_LOUD = Ramp(zero_at=1.0, one_at=0.5)

# Length of the longest taper that is undone, in periods.
TAPER_PERIODS = 8
# Periods by which a filter's ringing makes an edge seem early.
_RINGING_PERIODS = 0.2
# Rise of the amplitude within one period at a sharp edge, in nepers.
_SHARP_RISE = 4.0
# The same at an edge that a filter has blurred.
_BLURRED_RISE = 2.5
# Rises are measured from this share of the live level, so that exact zeros give finite ones.
_LEAST_LEVEL = 1e-6
# Penalty of a rise for each neper by which an earlier rise exceeds _BLURRED_RISE.
_EARLIER_WINS = 3
# The edge is a weighted mean of the samples. A sample's weight falls by this many nepers for each
# neper by which its rise is less than the steepest.
_PEAKEDNESS = 12
# Lower limit of the logarithm of that weight, which prevents underflow.
_LEAST_LOG_WEIGHT = -40
# Half-width, in traces, of the running median that gives the slope of the mute line.
_SLOPE_TRACES = 7
# The line passes through this quantile of the onsets. Wrong onsets are mostly late, where a strong
# event lies just below the edge.
_LINE_QUANTILE = 0.3
# Number of onsets in that quantile.
_LINE_TRACES = 21

# A mute cuts into events. This is the amplitude just below the edge, over the peak that follows, at
# which the edge counts as such a cut.
_CUT = Ramp(zero_at=0.01, one_at=0.03)
# Length of the window of that peak, in periods.
_CUT_PERIODS = 3
# Share of the traces that must show the cut.
_CUT_TRACES = 0.1
# The long tail of a wavelet such as Ormsby's grows by up to this factor in a period, which does
# not count as a cut.
_TAIL_GROWTH = 5

# Amplitude, over the peak of the first two periods, at which the polarity of the first motion is
# read.
_FIRST_MOTION = Ramp(zero_at=0.1, one_at=0.4)
# Distances, in traces, between the two traces of each pair whose polarities are compared.
_STEPS = (1, 2, 3, 5)
# Difference between the onsets of a pair, in periods, at which it counts. Closer onsets agree in
# polarity under a mute too.
_APART = Ramp(zero_at=0.25, one_at=0.5)
# Mean product of the polarities at which the onsets are first breaks.
_AGREEING = Ramp(zero_at=0.5, one_at=0.75)
# Number of pairs that this test needs.
_PAIRS = Ramp(zero_at=8, one_at=24)


class Edge(NamedTuple):
    """The number of muted `samples` at the start of each trace, and a `certainty` from 0 to 1."""

    samples: ndarray
    certainty: ndarray

    def apply(self, weights: ndarray, strength: float) -> None:
        """Lower data weights above the edge, in place.

        Parameters
        ----------
        weights : ndarray, shape (nx, nt)
            The weights of the samples.
        strength : float
            The share, from 0 to 1, to which the edge is believed.
        """
        start = weights[:, : int(self.samples.max(initial=0)) + 1]
        muted = self.samples[:, None] - np.arange(start.shape[1], dtype=np.float32)
        start *= 1 - strength * self.certainty[:, None] * muted.clip(0, 1, out=muted)


def sustained_level(levels: ndarray) -> ndarray:
    """Return the harmonic mean of each block's level and those of the blocks that follow it.

    Parameters
    ----------
    levels : ndarray, shape (nx, blocks)
        The mean amplitude in blocks of one period.

    Returns
    -------
    ndarray, shape (nx, blocks - SUSTAINED_PERIODS + 1)
        The level that is sustained from each block on.
    """
    inverse, count = 1 / (levels + np.float32(TINY)), levels.shape[1] - SUSTAINED_PERIODS + 1
    sums = sum(inverse[:, i : i + count] for i in range(SUSTAINED_PERIODS))
    return SUSTAINED_PERIODS / np.asarray(sums)


def find_edge(amplitudes: ndarray, levels: ndarray, period: int, near: float = 1.0) -> Edge:
    """Find where the mute at the start of each trace ends.

    Parameters
    ----------
    amplitudes : ndarray, shape (nx, nt)
        The absolute differences from sample to sample.
    levels : ndarray, shape (nx, blocks)
        The mean amplitude in blocks of one period.
    period : float
        The dominant period, in samples.
    near : float
        The share of the record, next to the edge, that sets the live level.

    Returns
    -------
    Edge
        The number of muted samples on each trace, and how surely they are muted.
    """
    # On a trace that is nearly all silence, what lies below the rounding of its events is muted.
    ahead = sustained_level(levels)
    ahead = np.maximum(ahead, _ROUNDING * levels[:, : ahead.shape[1]].clip(max=1))
    discounts = np.where(np.arange(ahead.shape[1]) <= near * ahead.shape[1], 1, _FAR_OFF)
    live_level = (ahead * discounts.astype(np.float32)).max(axis=1, keepdims=True)
    first_level = amplitudes[:, 1:3].max(axis=1, keepdims=True)
    if running_median((first_level / live_level)[:, 0], 2).min() > _QUIET.zero_at:
        return Edge(*np.zeros((2, len(levels)), np.float32))

    has_step, settled = _first_step(levels, ahead, first_level, live_level)
    onsets = _onsets(amplitudes, live_level, period * settled, has_step, period)
    is_mute = _is_quiet_enough(levels, first_level, live_level, np.ptp(onsets) / period)
    certainty = running_median(is_mute * has_step, 2) * _cuts_events(amplitudes, onsets, period)
    return Edge(onsets.astype(np.float32), certainty.astype(np.float32))


def _first_step(
    levels: ndarray, ahead: ndarray, first_level: ndarray, live_level: ndarray
) -> tuple[ndarray, ndarray]:
    """Return how surely each trace's level steps up, and the block at which it has settled.

    A step is where the sustained level `ahead` far exceeds every level before. A filter's ringing
    and a taper both keep rising after it, and the live record begins where that ends.
    """
    before = np.hstack([first_level, first_level, levels[:, : ahead.shape[1] - 2]])
    before = np.maximum.accumulate(before, axis=1) + SILENT.one_at * live_level
    has_stepped = np.maximum.accumulate(ramp(ahead / before, *_STEP), axis=1)
    has_settled = (has_stepped > 0.5 * has_stepped[:, -1:]) & (ahead < _SETTLED * before)
    return has_stepped[:, -1], (has_settled & (before > _QUIET.one_at * live_level)).argmax(axis=1)


def _onsets(
    amplitudes: ndarray, live_level: ndarray, settled: ndarray, has_step: ndarray, period: int
) -> ndarray:
    """Return each trace's first live sample, which lies a taper at most above `settled`."""
    at = settled[:, None] + np.arange(1 - (TAPER_PERIODS + 2) * period, period)
    window = np.take_along_axis(amplitudes, at.clip(1, amplitudes.shape[1] - 1), axis=1)
    loudest = np.maximum.accumulate(window / live_level, axis=1)
    onsets, rises = _steepest_rise(loudest, period)
    onsets += at[:, 0]
    # Where a filter has blurred the edge, or a spike hides it, the neighbours help to place it.
    is_blurred = np.maximum(ramp(rises, _SHARP_RISE, _BLURRED_RISE), 1 - has_step)
    onsets += is_blurred * (_smooth_line(onsets) + _RINGING_PERIODS * period - onsets)
    first_loud = at[:, 0] + ramp(loudest, *_LOUD).sum(axis=1)
    return np.minimum(onsets, first_loud)


def _is_quiet_enough(
    levels: ndarray, first_level: ndarray, live_level: ndarray, slant: float
) -> ndarray:
    """Return how surely each trace starts as quietly as a mute does.

    An edge that slants over some periods across the gather need not be silent. It must then be
    far quieter than any gap between the events.
    """
    shares = (first_level / live_level)[:, 0]
    is_silent = ramp(shares, *SILENT)
    if is_silent.min() == 1:
        return is_silent
    share_of_gap = quantile(first_level / _deepest_gap(levels, live_level), 0.5)
    is_quiet = ramp(shares, *_QUIET) * ramp(share_of_gap, *_BELOW_GAPS)
    return np.maximum(is_silent, is_quiet * ramp(slant, *_SLANTED_PERIODS))


def _cuts_events(amplitudes: ndarray, onsets: ndarray, period: int) -> float:
    """Return 1 if the edge cuts into the record on some traces, as a mute does.

    A wavelet that dies away of itself, as in a synthetic, leaves a silence that is data.
    """
    reach = _CUT_PERIODS * period
    at = onsets.astype(np.intp)[:, None] + np.arange(-reach, reach)
    near = np.take_along_axis(amplitudes, at.clip(0, amplitudes.shape[1] - 1), axis=1)
    above, below = near[:, : reach - period].max(axis=1), near[:, reach:]
    jumps = below[:, : 1 + period // 4].max(axis=1) - _TAIL_GROWTH * above
    shares = jumps / (below.max(axis=1) + TINY)
    return float(ramp(quantile(shares, 1 - _CUT_TRACES), *_CUT))


def _steepest_rise(loudest: ndarray, period: int) -> tuple[ndarray, ndarray]:
    """Return the sample at which a running maximum rises fastest, and that rise in nepers.

    The place is a mean in which steeper rises count far more, so it moves smoothly with the data.
    """
    sums = np.cumsum(np.log(loudest + np.float32(_LEAST_LEVEL)), axis=1)
    # The mean log amplitude over the period after a sample, less that over the period before.
    rises = (sums[:, 2 * period :] - 2 * sums[:, period:-period] + sums[:, : -2 * period]) / period
    # A later rise, such as a strong event's, does not outdo a clear one above it.
    earlier = np.maximum.accumulate(rises, axis=1)[:, :-period]
    rises[:, period:] -= _EARLIER_WINS * np.maximum(earlier - _BLURRED_RISE, 0)
    steepest = rises.max(axis=1)
    chances = np.exp(np.maximum(_PEAKEDNESS * (rises - steepest[:, None]), _LEAST_LOG_WEIGHT))
    places = np.arange(rises.shape[1], dtype=np.float32) + (period + 1)
    return chances @ places / chances.sum(axis=1), steepest


def _smooth_line(onsets: ndarray) -> ndarray:
    """Return the line through these times without its strays, however steep it is."""
    slopes = running_median(np.gradient(onsets), _SLOPE_TRACES) if len(onsets) > 1 else 0 * onsets
    trend = np.cumsum(slopes) - slopes / 2
    width = min(_LINE_TRACES, len(onsets))
    windows = np.sort(np.lib.stride_tricks.sliding_window_view(onsets - trend, width))
    nearest = (np.arange(len(onsets)) - width // 2).clip(0, len(windows) - 1)
    return np.asarray(trend + windows[nearest, int(_LINE_QUANTILE * width)])


def _deepest_gap(levels: ndarray, live_level: ndarray) -> ndarray:
    """Return the least level of each trace between its first loud block and its last."""
    is_loud = levels >= live_level / 2
    after, before = (np.logical_or.accumulate(one, axis=1) for one in (is_loud, is_loud[:, ::-1]))
    return np.where(after & before[:, ::-1], levels, np.inf).min(axis=1, keepdims=True) + TINY


def are_first_breaks(traces: ndarray, onsets: ndarray, period: int) -> float:
    """Tell first breaks from the edge of a mute.

    First breaks follow one event, so the traces all start with one polarity. A mute cuts across the
    events, and a trace starts with whatever it finds.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The live traces, in order along the spread.
    onsets : ndarray, shape (nx,)
        The sample at which each trace starts.
    period : float
        The dominant period, in samples.

    Returns
    -------
    float
        How surely the onsets are first breaks, from 0 to 1.
    """
    at = np.rint(onsets).astype(np.intp)[:, None] + np.arange(-period, 2 * period)
    starts = np.take_along_axis(traces, at.clip(0, traces.shape[1] - 1), axis=1)
    starts = starts - starts[:, :1]
    reached = np.maximum.accumulate(abs(starts), axis=1)
    risen = ramp(reached / (reached[:, -1:] + TINY), *_FIRST_MOTION)
    polarities = np.sum(np.sign(starts[:, 1:]) * np.diff(risen, axis=1), axis=1)
    products = np.hstack([polarities[step:] * polarities[:-step] for step in _STEPS])
    gaps = np.hstack([abs(onsets[step:] - onsets[:-step]) for step in _STEPS])
    pairs = ramp(gaps / period, *_APART)
    agreement = products @ pairs / (pairs.sum() + TINY)
    return float(ramp(agreement, *_AGREEING) * ramp(pairs.sum(), *_PAIRS))
