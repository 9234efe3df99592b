"""The constant level of each trace, such as a recorder's offset."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import ramp, ranked

_WINDOWS = 7


@dataclass(frozen=True, eq=False)
class Bias:
    """The bias is a constant on each trace. `levels` is (traces, 1)."""

    levels: ndarray

    def apply(self, data: ndarray) -> ndarray:
        return data - self.levels

    def restore(self, prediction: ndarray, is_live: ndarray) -> ndarray:
        """Return a prediction with the bias. Dead traces get that of a typical one."""
        typical = ranked(self.levels[is_live], 0.5) if is_live.any() else 0.0
        return prediction + np.where(is_live[:, None], self.levels, np.float32(typical))


def mean_bias(data: ndarray, live: ndarray) -> Bias:
    """Return each trace's mean, which is linear in the data.

    A taper keeps out the events that the record's ends cut through.
    """
    weights = live * np.hanning(data.shape[1] + 2)[1:-1].astype(np.float32)
    return Bias((np.vecdot(data, weights) / (weights.sum(axis=1) + np.float32(1e-30)))[:, None])


def steady_bias(data: ndarray, live: ndarray) -> Bias:
    """Return the median of tapered means down each trace, as far as those means agree.

    Neither a spike, nor a pulse, nor an event that a mute cuts through is a bias.
    """
    tapers = _tapers(data.shape[1])
    cover = live @ tapers
    counted = cover >= 0.5 * cover.max(axis=1, keepdims=True)
    means = (data * live) @ tapers / np.maximum(cover, np.float32(1e-30))
    levels = _median(means, counted)
    scatter = _median(abs(means - levels), counted) + 1e-30
    is_steady = ramp(abs(levels) / scatter, 20, 40) * (counted.sum(axis=1, keepdims=True) > 3)
    # A few means can agree by chance, so the whole gather is judged more leniently than a trace.
    all_are_steady = ramp(ranked(abs(levels), 0.5) / ranked(scatter, 0.5), 3, 5)
    return Bias((levels * np.maximum(is_steady, all_are_steady)).astype(np.float32))


@lru_cache(4)
def _tapers(samples: int) -> ndarray:
    distance = np.linspace(-1, _WINDOWS, samples + 2)[1:-1, None] - np.arange(_WINDOWS)
    return (np.cos(np.clip(distance, -1, 1) * np.pi / 2) ** 4).astype(np.float32)


def _median(values: ndarray, counted: ndarray) -> ndarray:
    """Return the median of the counted values of each row."""
    rising, count = np.sort(np.where(counted, values, np.inf)), counted.sum(axis=1, keepdims=True)
    middle = np.take_along_axis(rising, np.hstack([(count - 1) // 2, count // 2]), axis=1)
    return middle.mean(axis=1, keepdims=True, dtype=np.float64)
