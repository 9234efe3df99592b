"""Gaussian smoothing without the import of SciPy."""

import math
from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from ..kernels import LANES
from ..kernels.loading import call


def smooth(values: ndarray, width: float) -> ndarray:
    """`width` is the standard deviation. The weights sum to one at the ends too."""
    reach = int(min(3 * width, len(values) - 1))
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(width, 1e-3)) ** 2)
    inside = slice(reach, reach + len(values))
    return np.convolve(values, bell)[inside] / np.convolve(np.ones(len(values)), bell)[inside]


def blurred(values: ndarray, widths: Sequence[float]) -> ndarray:
    """Single-precision values under a Gaussian of a width for each axis, reflected at the ends."""
    result = values
    for axis, width in enumerate(widths):
        if (reach := int(3 * width + 0.5)) and values.shape[axis] > 1:
            bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
            is_narrow = 1 < math.prod(values.shape[axis + 1 :]) < LANES
            turned = np.ascontiguousarray(result.swapaxes(axis, -1) if is_narrow else result)
            along = turned.ndim - 1 if is_narrow else axis
            planes = turned.reshape(math.prod(turned.shape[:along]), turned.shape[along], -1)
            result = np.empty_like(turned)
            call(
                "filters.convolve",
                planes,
                (bell / bell.sum()).astype(np.float32),
                result.reshape(planes.shape),
            )
            result = result.swapaxes(axis, -1) if is_narrow else result
    return values.copy() if result is values else result


def ranked(values: ndarray, share: float) -> float:
    """A quantile. NumPy's own imports `numpy.ma`, which is slow to start."""
    return float(
        np.interp(share * (values.size - 1), np.arange(values.size), np.sort(values, None))
    )
