"""Gaussian smoothing of short 1-D arrays, without the import of SciPy."""

import numpy as np
from numpy import ndarray


class Smoother:
    """`width` is the standard deviation. The weights sum to one at the ends too."""

    def __init__(self, size: int, width: float) -> None:
        reach = int(min(3 * width, size - 1))
        self._bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(width, 1e-3)) ** 2)
        self._inside = slice(reach, reach + size)
        self._cover = np.convolve(np.ones(size), self._bell)[self._inside]

    def __call__(self, values: ndarray) -> ndarray:
        return np.convolve(values, self._bell)[self._inside] / self._cover


def smooth(values: ndarray, width: float) -> ndarray:
    return Smoother(len(values), width)(values)
