"""Smoothing of panels."""

import numpy as np
from numpy import ndarray

from .native.declaring import kernel, take
from .native.lanes import LANES, as_kind, fma, load, splat, store


@kernel("f4:3 f4:1 f4:3")
def convolve(room: ndarray, values: ndarray, bell: ndarray, result: ndarray) -> None:
    """Convolve along the middle axis, reflected at its ends.

    The last axis has length 1, or 16 or more.
    """
    planes, count, width = values.shape
    reach = len(bell) // 2
    index = take(room, count + 2 * reach, np.int64)
    for i in range(len(index)):
        folded = (i - reach) % (2 * count)
        index[i] = min(folded, 2 * count - 1 - folded)
    row = take(room, len(index) + 2 * LANES, np.float32)
    done = take(room, count + LANES, np.float32)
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


@kernel("f4:2 i4:2 f4:2")
def less_triangles(room: ndarray, panel: ndarray, halves: ndarray, result: ndarray) -> None:
    """Take from each row its triangle smoothing, whose half-length is given every eight samples."""
    count = panel.shape[1]
    sums, values = (
        take(room, 3 * count + 2 * LANES, np.float64),
        take(room, 2 * count + LANES, np.float32),
    )
    done = take(room, count + LANES, np.float32)
    for row in range(len(panel)):
        longest, given, made, once, twice = 1, panel[row], result[row], 0.0, 0.0
        for half in halves[row]:
            longest = max(longest, half)
        for i in range(np.uint64(count)):
            values[i] = given[i]
        later = sums[count:]
        # Two samples a step, which halves the chain of additions.
        for pair in range(np.uint64((count + longest + 1) // 2)):
            i, j = pair + pair, pair + pair + np.uint64(1)
            a, b = np.float64(values[i]), np.float64(values[j])
            later[i], later[j] = twice, twice + (once + a)
            once, twice = once + (a + b), twice + (once + once + (a + a + b))
        for block in range(halves.shape[1]):
            half, at = halves[row, block], count + 8 * block
            middle = load(sums, at)
            bend = (load(sums, at + half) - middle) + (load(sums, at - half) - middle)
            kept = load(values, 8 * block) - as_kind(bend * splat(1 / (half * half)), np.float32)
            # The next block overwrites the last eight.
            store(done, 8 * block, kept * splat(np.float32(half > 1)))
        for i in range(np.uint64(count)):
            made[i] = done[i]
