"""The constant level of each trace, such as a recorder's offset."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import quantile, ramp

# Number of overlapping windows down a trace in which its mean is taken.
_WINDOWS = 7
# Ratio of a trace's level to its scatter between the windows at which the level is a bias.
_STEADY = Ramp(zero_at=20, one_at=40)
# Minimum number of live windows for that test.
_FEWEST_WINDOWS = 4


@dataclass(frozen=True, eq=False)
class Bias:
    """The bias is a constant on each trace. `levels` is (traces, 1)."""

    levels: ndarray

    def apply(self, data: ndarray) -> ndarray:
        """Return a gather, (nx, nt), without the bias."""
        return data - self.levels

    def restore(self, prediction: ndarray, is_live: ndarray) -> ndarray:
        """Return a prediction with the bias. Dead traces get that of a typical one.

        Parameters
        ----------
        prediction : ndarray, shape (nx, nt)
            What a panel predicts of the conditioned gather.
        is_live : ndarray of bool, shape (nx,)
            Which traces are live.

        Returns
        -------
        ndarray, shape (nx, nt)
            The prediction plus the bias.
        """
        typical = quantile(self.levels[is_live], 0.5) if is_live.any() else 0.0
        return prediction + np.where(is_live[:, None], self.levels, np.float32(typical))


def mean_bias(data: ndarray, live: ndarray) -> Bias:
    """Return each trace's mean, which is linear in the data.

    A taper keeps out the events that the record's ends cut through.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.

    Returns
    -------
    Bias
        The level of each trace.
    """
    weights = live * np.hanning(data.shape[1] + 2)[1:-1].astype(np.float32)
    return Bias((np.vecdot(data, weights) / (weights.sum(axis=1) + np.float32(TINY)))[:, None])


def steady_bias(data: ndarray, live: ndarray) -> Bias:
    """Return the median of tapered means down each trace, as far as those means agree.

    Neither a spike, nor a pulse, nor an event that a mute cuts through is a bias.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.

    Returns
    -------
    Bias
        The level of each trace.
    """
    tapers = _tapers(data.shape[1])
    cover = live @ tapers
    counted = cover >= 0.5 * cover.max(axis=1, keepdims=True)
    means = (data * live) @ tapers / np.maximum(cover, np.float32(TINY))
    levels = _median(means, counted)
    scatter = _median(abs(means - levels), counted) + TINY
    is_steady = ramp(abs(levels) / scatter, *_STEADY) * (
        counted.sum(axis=1, keepdims=True) >= _FEWEST_WINDOWS
    )
    return Bias((levels * is_steady).astype(np.float32))


@lru_cache(4)
def _tapers(samples: int) -> ndarray:
    distance = np.linspace(-1, _WINDOWS, samples + 2)[1:-1, None] - np.arange(_WINDOWS)
    return (np.cos(np.clip(distance, -1, 1) * np.pi / 2) ** 4).astype(np.float32)


def _median(values: ndarray, counted: ndarray) -> ndarray:
    """Return the median of the counted values of each row."""
    rising, count = np.sort(np.where(counted, values, np.inf)), counted.sum(axis=1, keepdims=True)
    middle = np.take_along_axis(rising, np.hstack([(count - 1) // 2, count // 2]), axis=1)
    return middle.mean(axis=1, keepdims=True, dtype=np.float64)
