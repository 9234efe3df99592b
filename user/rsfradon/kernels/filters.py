"""Smoothing of panels."""

import numpy as np
from numpy import ndarray

from . import LANES
from .native.declaring import helper, kernel, take
from .native.lanes import full, load, store


@helper
def _reflected(index: int, count: int) -> int:
    folded = index % (2 * count)
    return min(folded, 2 * count - 1 - folded)


@kernel("f4:2 f4:1 f4:2")
def along_rows(room: ndarray, values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Convolve each row with the bell. Rows are reflected at their ends."""
    count, reach = values.shape[1], len(bell) // 2
    index = take(room, count + 2 * reach, np.uint64)
    padded = take(room, len(index) + LANES, np.float32)
    done = take(room, count + LANES, np.float32)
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
def across_rows(room: ndarray, values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Convolve along the middle axis, reflected at its ends. Rows have 16 values or more."""
    (planes, count, width), starts = values.shape, take(room, len(bell), np.int64)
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
