"""Gaussian smoothing of short 1-D arrays, without the import of SciPy."""

import numpy as np
from numpy import ndarray


def smooth(values: ndarray, width: float) -> ndarray:
    """`width` is the standard deviation. The weights sum to one at the ends too."""
    reach = int(min(3 * width, len(values) - 1))
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(width, 1e-3)) ** 2)
    inside = slice(reach, reach + len(values))
    return np.convolve(values, bell)[inside] / np.convolve(np.ones(len(values)), bell)[inside]
