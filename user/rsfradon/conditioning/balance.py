"""Even out amplitudes that change smoothly with time and offset.

A Radon transform expects an event to keep its amplitude across the gather. Spreading and
absorption break that, and are undone. Reflections that grow with the angle are the data's own,
and to even those out would distort the events that do not grow.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..dsp.smoothing import (
    between_blocks,
    block_sums,
    quantile,
    ramp,
    running_median,
    running_sum,
    traces_for,
)
from ..geometry import Axis

# A trend is left alone if it spans less than the first of these, in nepers from end to end, and is
# undone in full above the second.
_IN_TIME, _IN_OFFSET = (1.5, 3.0), (0.5, 1.0)
# Amplitudes are measured in blocks of so many periods, and a trend with offset on so many traces.
_BLOCK_PERIODS, _FEWEST_TRACES = 3, 6

# A block with less than this share of its trace's energy counts as silent.
_SILENT = 1e-12
# The decay in time is measured between blocks that lie this share of the record apart.
_PAIR_DISTANCE = 0.25
# The loudest time is a mean weighted by power to this exponent, which is nearly its peak.
_PEAKEDNESS = 4
# The gain starts this much earlier in ln(time), so that the loudest part is already on its slope.
_EARLY_START = 0.2
# The decay is believed as the share of the pairs that fall rises through these.
_FALLING = 0.75, 0.9
# It is not believed if the gain leaves the median block these nepers below its trace's peak.
_UNEVEN = 1.2, 1.8
# No gain exceeds so many nepers, beyond which single precision holds only rounding.
_MOST_GAIN = 12

# Standard deviations of the terms 1, ln x, x and x^2, in nepers. A short spread cannot tell the
# terms apart, and these priors then prefer spreading.
_PRIOR_SIZES = np.array([1e3, 10, 0.3, 1.5])
# Reweighted least squares has settled after so many iterations.
_ITERATIONS = 6
# A normal distribution's standard deviation is this multiple of its median absolute deviation.
_SIGMA_PER_MAD = 1.5
# Trace amplitudes scatter by at least so many nepers, since the three terms are no exact law.
_LEAST_SCATTER = 0.05
# The errors of neighbouring traces are correlated, so a gather counts as this many at most.
_INDEPENDENT_TRACES = 20
# Wide-angle reflections may gain so many nepers at the far offset, which is left in the data.
_NATURAL_GROWTH = 1.8

# Wide angles are held to this multiple of the narrow ones' power, over so many traces and periods
# each way.
_LOUDEST_WIDE, _WIDE_REACH = 1.7, 6
# A burst has over this multiple of its neighbours' energy, and covers so many traces at most.
_BURST, _BURST_TRACES = 4, 3
# The narrow angles' power counts as at least this share of its mean.
_QUIETEST_NARROW = 1e-4


@dataclass(frozen=True, eq=False)
class Balance:
    """A balance is the smooth trend of a gather's amplitudes.

    The gather's amplitude is the product of `by_trace`, (traces, 1), and `by_time`, which may
    differ from trace to trace.
    """

    by_trace: ndarray
    by_time: ndarray

    def apply(self, data: ndarray) -> ndarray:
        return data / (self.by_trace * self.by_time)

    def restore(self, prediction: ndarray) -> ndarray:
        return prediction * (self.by_trace * self.by_time)


def find_balance(
    data: ndarray,
    live: ndarray,
    distances: ndarray,
    time: Axis,
    period: float,
    is_flat: bool = False,
) -> Balance:
    """Return the trends of a muted gather whose traces lie at these distances from the source.

    One that `is_flat` has the same events on all traces at each time, so each time counts alike.
    Otherwise the loud top, which NMO mutes on the far traces, would pass for a trend with offset.
    """
    block = max(1, round(_BLOCK_PERIODS * period))
    energy, counts = block_sums(data * data, block).astype(np.float64), block_sums(live, block)
    used = np.asarray(energy.any(axis=1))
    by_time, by_trace = np.ones(time.n), np.ones(len(data))
    if used.any():
        by_time = _decay_in_time(energy[used], counts[used], time, block)
        energy = block_sums(np.square(data / by_time.astype(np.float32)), block).astype(np.float64)
    if is_flat:
        # A burst must not set the level of its time.
        rows = np.flatnonzero(used)[np.argsort(distances[used], kind="stable")]
        energy[rows] = np.minimum(
            energy[rows], _BURST * running_median(energy[rows], _BURST_TRACES)
        )
        energy *= counts.sum(axis=0) / (energy.sum(axis=0) + TINY_DOUBLE)
    if used.sum() >= _FEWEST_TRACES and np.ptp(distances[used]):
        levels = np.log(energy[used].sum(axis=1) / counts[used].sum(axis=1) + TINY_DOUBLE) / 2
        by_trace = _trend_with_offset(levels, distances, used)
    return Balance(by_trace.astype(np.float32)[:, None], by_time.astype(np.float32))


def wide_angle_gain(
    data: ndarray, live: ndarray, narrow: ndarray, order: ndarray, period: float
) -> ndarray:
    """Return (nx, nt): the factor by which the data are louder than a fit should see them.

    Refractions and reflections past the critical angle are loud, and no parabolas. The curves that
    fit them do not cancel on the near traces, and would leave a false event there. `narrow` weighs
    the samples that NMO has hardly stretched.
    """
    block = max(1, round(period))
    blocks = [block_sums(one, block)[order] for one in (data * data, live, live * narrow)]
    energy, count, votes = running_sum(np.array(blocks, np.float64), _WIDE_REACH, 2)
    # A median across the traces keeps bursts out.
    own = running_median(energy / (count + 1), traces_for(_BURST_TRACES, len(order)))
    reach = traces_for(_WIDE_REACH, len(order))
    power = running_sum(own * count, reach, 0) / (running_sum(count, reach, 0) + 1)
    # The usual power is a geometric mean, which the loud far traces of a long spread hardly raise.
    least = _QUIETEST_NARROW * np.vdot(own, votes) / (votes.sum() + 1) + TINY_DOUBLE
    usual = least * np.exp(np.sum(votes * np.log1p(own / least), axis=0) / (votes.sum(0) + 1))
    gain = np.ones((len(data), power.shape[1]), np.float32)
    excess = np.minimum(power / (_LOUDEST_WIDE * usual), 1e12)
    gain[order] = (1 + excess**2) ** 0.25
    return between_blocks(gain, block, data.shape[1])


def _decay_in_time(energy: ndarray, counts: ndarray, time: Axis, block: int) -> ndarray:
    """Return the power of time that the typical trace follows, at most 1."""
    is_full = counts > block / 2
    shares = np.where(is_full, energy / np.maximum(counts, 1), 0)
    shares /= shares.sum(axis=1, keepdims=True) + TINY_DOUBLE
    levels = np.log(shares + _SILENT) / 2
    log_time = np.log(np.arange(time.n) + max(time.o / time.d, 0) + block)
    centres = log_time[np.minimum(block * np.arange(energy.shape[1]) + block // 2, time.n - 1)]
    # Theil and Sen's slope, the median over pairs of blocks, is that of the record's background.
    apart = max(1, int(_PAIR_DISTANCE * energy.shape[1]))
    both = is_full[:, apart:] & is_full[:, :-apart]
    if not both.any():
        return np.ones(time.n)
    slopes = (levels[:, apart:] - levels[:, :-apart]) / (centres[apart:] - centres[:-apart])
    # The gain is flat above the loudest part, or it would blow up the quiet before first breaks.
    loudness = np.sum(shares, axis=0) ** _PEAKEDNESS
    start = float(centres @ loudness / loudness.sum())
    trend = min(quantile(slopes[both], 0.5), 0) * np.maximum(log_time - start + _EARLY_START, 0)
    agreement = ramp(np.mean(slopes[both] < 0), *_FALLING)
    # The background also falls where a few events end in their tails. A gain leaves those uneven.
    evened = np.where(is_full, levels - np.interp(centres, log_time, trend), -np.inf)
    below_peak = (evened.max(axis=1, keepdims=True) - np.where(is_full, evened, 0))[is_full]
    agreement *= ramp(quantile(below_peak, 0.5), *_UNEVEN[::-1])
    return np.exp(np.maximum(trend, -_MOST_GAIN) * ramp(np.ptp(trend), *_IN_TIME) * agreement)


def _trend_with_offset(levels: ndarray, distances: ndarray, used: ndarray) -> ndarray:
    """Return the amplitude of each trace, from the log amplitudes `levels` of the `used` ones.

    These are fitted with a log(x) + b x + c x^2: spreading, absorption, and growth with angle.
    """
    x = np.maximum(distances / distances.max(), 1 / len(distances))
    terms = np.column_stack([np.ones(len(x)), np.log(x), x, x * x])
    prior = np.diag(1 / _PRIOR_SIZES**2)
    fitted, weights = terms[used], np.ones(len(levels))
    residual = levels - quantile(levels, 0.5)
    for _ in range(_ITERATIONS):
        scatter = _SIGMA_PER_MAD * quantile(abs(residual), 0.5) + _LEAST_SCATTER
        # Cauchy's weights keep bad traces out.
        weights = 1 / (scatter**2 + (residual / 2) ** 2) * min(1, _INDEPENDENT_TRACES / len(levels))
        normal = fitted.T * weights @ fitted + prior
        coefficients = np.linalg.solve(normal, fitted.T * weights @ levels)
        residual = levels - fitted @ coefficients
    coefficients[3] -= np.clip(coefficients[3], 0, _NATURAL_GROWTH)
    trend = terms @ coefficients
    trend -= quantile(trend[used], 0.5)
    nepers = max(np.ptp(trend[used]) - 2 * (scatter - _LEAST_SCATTER), 0)
    return np.exp(trend * ramp(nepers, *_IN_OFFSET))
