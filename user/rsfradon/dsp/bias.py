"""The constant level of each trace. Samples and `live` are (nx, nt), and a level is (nx, 1)."""

from functools import lru_cache

import numpy as np
from numpy import ndarray

_WINDOWS = 7


@lru_cache(4)
def _taper(count: int) -> ndarray:
    return np.hanning(count + 2)[1:-1].astype(np.float32)


def mean_level(samples: ndarray, live: ndarray) -> ndarray:
    """Linear in the samples. A taper keeps out the events that the record's ends cut through."""
    taper = _taper(samples.shape[1])
    return ((samples @ taper) / np.maximum(live @ taper, np.float32(1e-30)))[:, None]


def steady_level(samples: ndarray, live: ndarray) -> ndarray:
    """The median of tapered means down the trace, or zero where they disagree.

    Neither a spike, nor a pulse, nor an event that a mute cuts through is a bias.
    """
    distance = np.linspace(-1, _WINDOWS, samples.shape[1] + 2)[1:-1, None] - np.arange(_WINDOWS)
    tapers = (np.cos(np.clip(distance, -1, 1) * np.pi / 2) ** 4).astype(np.float32)
    cover = live @ tapers
    counted = cover >= 0.5 * cover.max(axis=1, keepdims=True)
    means = np.where(counted, samples @ tapers / np.maximum(cover, np.float32(1e-30)), np.nan)
    level = np.nanmedian(means, axis=1, keepdims=True)
    scatter = np.nanmedian(abs(means - level), axis=1, keepdims=True)
    # Judged on the whole gather too, since a few means can agree by chance.
    steady = (abs(level) > 30 * scatter) & (counted.sum(axis=1, keepdims=True) > 3)
    return level if np.median(abs(level)) > 4 * np.median(scatter) else level * steady
