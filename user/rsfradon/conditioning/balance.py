"""Even out amplitudes that change smoothly with time and offset.

A Radon transform expects an event to keep its amplitude across the gather. Spreading and
absorption break that, and are undone. Reflections that grow with the angle are the data's own,
and to even those out would distort the events that do not grow.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import block_sums, ramp, ranked
from ..geometry import Axis

# In nepers from end to end: a trend is left alone below the first, and undone above the second.
_IN_TIME, _IN_OFFSET = (1.5, 3.0), (0.5, 1.0)
# The nepers that wide-angle reflections may gain at the far offset.
_NATURAL_GROWTH = 1.8
# A gain in time is not trusted if it leaves most of the record these nepers below its peaks.
_UNEVEN = 1.2, 1.8
_BLOCK_PERIODS = 3


@dataclass(frozen=True, eq=False)
class Balance:
    """A balance is the smooth trend of a gather's amplitudes.

    The gather's amplitude is the product of `by_trace`, (traces, 1), and `by_time`.
    """

    by_trace: ndarray
    by_time: ndarray

    def apply(self, data: ndarray) -> ndarray:
        return data / (self.by_trace * self.by_time)

    def restore(self, prediction: ndarray) -> ndarray:
        return prediction * (self.by_trace * self.by_time)


def find_balance(
    data: ndarray, live: ndarray, distances: ndarray, time: Axis, period: float
) -> Balance:
    """Return the trends of a muted gather whose traces lie at these distances from the source."""
    block = max(1, round(_BLOCK_PERIODS * period))
    energy, counts = block_sums(data * data, block).astype(np.float64), block_sums(live, block)
    used = np.asarray(energy.any(axis=1))
    by_time, by_trace = np.ones(time.n), np.ones(len(data))
    if used.any():
        by_time = _decay_in_time(energy[used], counts[used], time, block)
        energy = block_sums(np.square(data / by_time.astype(np.float32)), block).astype(np.float64)
    if used.sum() >= 6 and np.ptp(distances[used]):
        levels = np.log(energy[used].sum(axis=1) / counts[used].sum(axis=1)) / 2
        by_trace = _trend_with_offset(levels, distances, used)
    return Balance(by_trace.astype(np.float32)[:, None], by_time.astype(np.float32))


def _decay_in_time(energy: ndarray, counts: ndarray, time: Axis, block: int) -> ndarray:
    """Return the power of time that the typical trace follows, at most 1."""
    is_full = counts > block / 2
    shares = np.where(is_full, energy / np.maximum(counts, 1), 0)
    shares /= shares.sum(axis=1, keepdims=True) + 1e-300
    levels = np.log(shares + 1e-12) / 2
    log_time = np.log(np.arange(time.n) + max(time.o / time.d, 0) + block)
    centres = log_time[np.minimum(block * np.arange(energy.shape[1]) + block // 2, time.n - 1)]
    # Theil and Sen's slope, the median over pairs of blocks, is that of the record's background.
    apart = max(1, energy.shape[1] // 4)
    both = is_full[:, apart:] & is_full[:, :-apart]
    if not both.any():
        return np.ones(time.n)
    slopes = (levels[:, apart:] - levels[:, :-apart]) / (centres[apart:] - centres[:-apart])
    # The gain is flat above the loudest part, or it would blow up the quiet before first breaks.
    loudness = np.sum(shares, axis=0) ** 4
    start = float(centres @ loudness / loudness.sum())
    trend = min(ranked(slopes[both], 0.5), 0) * np.maximum(log_time - start + 0.2, 0)
    agreement = ramp(np.mean(slopes[both] < 0), 0.75, 0.9)
    # The background also falls where a few events end in their tails. A gain leaves those uneven.
    evened = np.where(is_full, levels - np.interp(centres, log_time, trend), -np.inf)
    below_peak = (evened.max(axis=1, keepdims=True) - np.where(is_full, evened, 0))[is_full]
    agreement *= ramp(ranked(below_peak, 0.5), *_UNEVEN[::-1])
    return np.exp(np.maximum(trend, -12) * ramp(np.ptp(trend), *_IN_TIME) * agreement)


def _trend_with_offset(levels: ndarray, distances: ndarray, used: ndarray) -> ndarray:
    """Return the amplitude of each trace, from the log amplitudes `levels` of the `used` ones.

    These are fitted with a log(x) + b x + c x^2: spreading, absorption, and growth with angle.
    """
    x = np.maximum(distances / distances.max(), 1 / len(distances))
    terms = np.column_stack([np.ones(len(x)), np.log(x), x, x * x])
    # The likely size of each coefficient. On a short spread they cannot be told apart.
    prior = np.diag(1 / np.array([1e3, 10, 0.3, 1.5]) ** 2)
    fitted, weights = terms[used], np.ones(len(levels))
    residual = levels - ranked(levels, 0.5)
    for _ in range(6):
        scatter = 1.5 * ranked(abs(residual), 0.5) + 0.05
        # Cauchy's weights keep bad traces out.
        weights = 1 / (scatter**2 + (residual / 2) ** 2) * min(1, 20 / len(levels))
        normal = fitted.T * weights @ fitted + prior
        coefficients = np.linalg.solve(normal, fitted.T * weights @ levels)
        residual = levels - fitted @ coefficients
    coefficients[3] -= np.clip(coefficients[3], 0, _NATURAL_GROWTH)
    trend = terms @ coefficients
    trend -= ranked(trend[used], 0.5)
    nepers = max(np.ptp(trend[used]) - 2 * scatter + 0.1, 0)
    return np.exp(trend * ramp(nepers, *_IN_OFFSET))
