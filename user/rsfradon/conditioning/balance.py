"""Even out amplitudes that change smoothly with time and offset.

A Radon transform expects an event to keep its amplitude across the gather. Spreading and
absorption break that, and are undone. Reflections that grow with the angle are the data's own,
and to even those out would distort the events that do not grow.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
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

# Decay from the start of the record to its end, in nepers, at which it is corrected.
_IN_TIME = Ramp(zero_at=1.5, one_at=3.0)
# Decay from the near traces to the far ones, in nepers, at which it is corrected.
_IN_OFFSET = Ramp(zero_at=0.5, one_at=1.0)
# Length of the blocks in which amplitudes are measured, in periods.
_BLOCK_PERIODS = 3
# Minimum number of traces for a trend with offset.
_FEWEST_TRACES = 6

# A block with less than this share of its trace's energy counts as silent.
_SILENT = 1e-12
# The decay in time is measured between blocks that lie this share of the record apart.
_PAIR_DISTANCE = 0.25
# The loudest time is a mean weighted by the power to this exponent, a soft maximum.
_PEAKEDNESS = 4
# The gain starts this much earlier in ln(time), so that the loudest part is already on its slope.
_EARLY_START = 0.2
# Share of the pairs of blocks that must fall with time for the decay to be believed.
_FALLING = Ramp(zero_at=0.75, one_at=0.9)
# Nepers by which the median block stays below its trace's peak after the gain. A gain that leaves
# the record this uneven is not applied.
_UNEVEN = Ramp(zero_at=1.8, one_at=1.2)
# Largest gain, in nepers. Beyond it, single precision holds only rounding errors.
_MOST_GAIN = 12

# Standard deviations of the terms 1, ln x, x and x^2, in nepers. A short spread cannot tell the
# terms apart, and these priors then prefer spreading.
_PRIOR_SIZES = np.array([1e3, 10, 0.3, 1.5])
# Iterations of reweighted least squares in the fit of the trend with offset.
_ITERATIONS = 6
# A normal distribution's standard deviation is this multiple of its median absolute deviation.
_SIGMA_PER_MAD = 1.5
# Minimum scatter of the trace amplitudes, in nepers, since the trend is no exact law.
_LEAST_SCATTER = 0.05
# The errors of neighbouring traces are correlated, so a gather counts as this many at most.
_INDEPENDENT_TRACES = 20
# Growth of the amplitude towards the far offset that is left in the data as AVO, in nepers.
_NATURAL_GROWTH = 1.8

# Wide-angle power is limited to this multiple of the narrow-angle power.
_LOUDEST_WIDE = 1.7
# Half-width of the window in which that power is measured, in traces and in periods.
_WIDE_REACH = 6
# A noise burst has more than this multiple of its neighbours' energy.
_BURST = 4
# Largest width of a noise burst, in traces.
_BURST_TRACES = 3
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
        """Return a gather, (nx, nt), divided by the trend."""
        return data / (self.by_trace * self.by_time)

    def restore(self, prediction: ndarray) -> ndarray:
        """Return a prediction, (nx, nt), multiplied by the trend."""
        return prediction * (self.by_trace * self.by_time)


def find_balance(
    data: ndarray,
    live: ndarray,
    distances: ndarray,
    time: Axis,
    period: float,
    is_flat: bool = False,
) -> Balance:
    """Measure the smooth trends of a gather's amplitude with time and with offset.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.
    distances : ndarray, shape (nx,)
        The distances of the traces from the source.
    time : Axis
        The time axis of the gather.
    period : float
        The dominant period, in samples.
    is_flat : bool
        Whether NMO has been applied. Each time then counts alike, or the loud top, which NMO mutes
        on the far traces, would pass for a trend with offset.

    Returns
    -------
    Balance
        The trends. They are ones where the gather is already even.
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
    """Measure by how much the wide angles are louder than the narrow ones.

    Refractions and reflections past the critical angle are loud, and are not parabolas. The curves
    that fit them do not cancel on the near traces, and would leave a false event there.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.
    narrow : ndarray, shape (nx, nt)
        Weights that are 1 on the samples which NMO has hardly stretched.
    order : ndarray of int
        The indices of the live traces, in order along the spread.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (nx, nt)
        The factor, 1 or more, by which the data are divided before the fit.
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
    agreement *= ramp(quantile(below_peak, 0.5), *_UNEVEN)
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
