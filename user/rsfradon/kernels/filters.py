"""Smoothing of panels."""

import numpy as np
from numpy import ndarray

from .compile import kernel
from .lanes import LANES, fma, load, splat, store


@kernel("void(f4[:,:,::1], f4[::1], f4[:,:,::1])")
def convolve(values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Along the middle axis, reflected at its ends. The last axis has length 1, or 16 or more."""
    planes, count, width = values.shape
    reach = len(bell) // 2
    index = np.empty(count + 2 * reach, np.int64)
    for i in range(len(index)):
        folded = (i - reach) % (2 * count)
        index[i] = min(folded, 2 * count - 1 - folded)
    row = np.zeros(len(index) + 2 * LANES, np.float32)
    done = np.empty(count + LANES, np.float32)
    for plane in range(planes):
        if width == 1:
            for i in range(len(index)):
                row[i] = values[plane, index[i], 0]
            for i in range(0, count, LANES):
                total = splat(np.float32(0))
                for k in range(len(bell)):
                    total = fma(splat(bell[k]), load(row, i + k), total)
                store(done, i, total)
            for i in range(count):
                result[plane, i, 0] = done[i]
            continue
        for i in range(count):
            for j in range(0, width, LANES):
                at, total = plane * count * width + min(j, width - LANES), splat(np.float32(0))
                for k in range(len(bell)):
                    total = fma(splat(bell[k]), load(values, at + index[i + k] * width), total)
                store(result, at + i * width, total)


@kernel("void(f4[:,::1], i4[:,::1], i8, f4[:,::1])")
def less_triangles(panel: ndarray, halves: ndarray, step: int, result: ndarray) -> None:
    """Each row less its triangle smoothing, whose half-length is given every `step` samples."""
    count = panel.shape[1]
    sums = np.empty(3 * count + 1)
    for row in range(len(panel)):
        longest = 1
        for half in halves[row]:
            longest = max(longest, half)
        once = twice = 0.0
        for i in range(-longest, count + longest if longest > 1 else -longest):
            sums[count + i] = twice
            once += panel[row, i] if 0 <= i < count else 0.0
            twice += once
        for block in range(halves.shape[1]):
            half = halves[row, block]
            scale = 1.0 / (half * half)
            for i in range(block * step, min((block + 1) * step, count)):
                at = np.uint64(count + i)
                bend = (
                    sums[np.uint64(count + i + half)]
                    + sums[np.uint64(count + i - half)]
                    - 2 * sums[at]
                )
                result[row, i] = panel[row, i] - bend * scale if half > 1 else 0.0
