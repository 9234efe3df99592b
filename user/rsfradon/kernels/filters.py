"""Smoothing of panels."""

import numpy as np
from numpy import ndarray

from . import LANES
from .native.declaring import helper, kernel
from .native.lanes import full, load, store


@helper
def _reflected(index: int, count: int) -> int:
    folded = index % (2 * count)
    return min(folded, 2 * count - 1 - folded)


@kernel("f4:2 f4:1 f4:2")
def along_rows(values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Convolve each row with the bell. Rows are reflected at their ends.

    Parameters
    ----------
    values : ndarray, shape (rows, n)
        The input.
    bell : ndarray
        The filter, of odd length.
    result : ndarray, shape (rows, n)
        The output.
    """
    count, reach = values.shape[1], len(bell) // 2
    index = np.zeros(count + 2 * reach, np.uint64)
    padded = np.zeros(len(index) + LANES, np.float32)
    done = np.zeros(count + LANES, np.float32)
    for i in range(len(index)):
        index[i] = _reflected(i - reach, count)
    for row in range(len(values)):
        for i in range(len(index)):
            padded[i] = values[row, index[i]]
        for i in range(0, count, LANES):
            total = full(0, values)
            for k in range(len(bell)):
                total += bell[k] * load(padded, i + k)
            store(done, i, total)
        for i in range(count):
            result[row, i] = done[i]


@kernel("f4:3 f4:1 f4:3")
def across_rows(values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Convolve along the middle axis, which is reflected at its ends.

    Parameters
    ----------
    values : ndarray, shape (planes, n, width)
        The input. `width` must be at least `LANES`.
    bell : ndarray
        The filter, of odd length.
    result : ndarray, shape (planes, n, width)
        The output.
    """
    (planes, count, width), starts = values.shape, np.zeros(len(bell), np.int64)
    for plane in range(planes):
        for i in range(count):
            for k in range(len(bell)):
                starts[k] = _reflected(i + k - len(bell) // 2, count) * width
            for j in range(0, width, LANES):
                # The last lanes overlap those before, so that they lie within the row.
                first, total = min(j, width - LANES), full(0, values)
                for k in range(len(bell)):
                    total += bell[k] * load(values[plane], starts[k] + first)
                store(result[plane, i], first, total)


@kernel("f4:2 i8:2 i8 f4:2")
def less_triangles(values: ndarray, halves: ndarray, step: int, result: ndarray) -> None:
    """Subtract from each row its smoothing by triangles, which is a time-variant low-cut filter.

    A triangle is a second difference of the row summed twice.

    Parameters
    ----------
    values : ndarray, shape (rows, n)
        The input.
    halves : ndarray of int, shape (rows, blocks)
        The triangles' half-lengths in samples. None may exceed n.
    step : int
        The number of samples in a block.
    result : ndarray, shape (rows, n)
        The output.
    """
    count = values.shape[1]
    sums = np.zeros(3 * count + 1, np.float64)
    for row in range(len(values)):
        once = twice = 0.0
        for i in range(count):
            once += values[row, i]
            twice += once
            sums[count + 1 + i] = twice
        for i in range(count):
            sums[2 * count + 1 + i] = twice + (i + 1) * once
        for block in range(halves.shape[1]):
            half, first = halves[row, block], block * step
            scale = 1 / half**2
            for i in range(first, min(first + step, count)):
                at = np.uint64(count + i)
                ends = sums[at + np.uint64(half)] + sums[at - np.uint64(half)]
                result[row, i] = values[row, i] - (ends - 2 * sums[at]) * scale
