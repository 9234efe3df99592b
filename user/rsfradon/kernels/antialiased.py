"""Damped least squares under the antialiasing cut-off, in the space of the traces.

Each trace keeps one range of p, and the ranges are nested. So an entry of L L' is a geometric
series over the shorter range: a Dirichlet kernel, which costs far less than the sum.
"""

import numpy as np
from numpy import ndarray

from . import cholesky
from .compile import kernel
from .complex_lanes import (
    PAIR,
    aligned_zeros,
    conjugate,
    entry,
    everywhere,
    get,
    put,
    scaled,
    set_entry,
    times,
    times_plus,
)
from .lanes import LANES, keep_within, load, splat, total

# Below this squared distance of its ratio from 1, a series is taken as equal terms.
_CLOSE = 1e-14


@kernel("void(c8[:,::1], c16[:,::1], c16[:,::1], i8[:,::1], i8[:,::1], f8[::1], c8[:,::1])")
def solve(
    data: ndarray,
    first: ndarray,
    step: ndarray,
    starts: ndarray,
    stops: ndarray,
    damping: ndarray,
    model: ndarray,
) -> None:
    """m = A' (A A' + damping)^-1 d, with a row of each argument for each frequency.

    A[i, j] is first[i] step[i]^j for starts[i] <= j < stops[i], and otherwise zero.
    The traces come in order of growing range.
    """
    rows, columns = data.shape[1], model.shape[1]
    normal = cholesky.square(rows, np.float64)
    blocks, one, close = len(normal), splat(1.0), splat(_CLOSE)
    powers = aligned_zeros(blocks, (columns + 1) * PAIR, np.float64)
    steps, sides = np.zeros(blocks * PAIR), np.zeros((1, blocks * PAIR))
    ranges = np.zeros((2, blocks * LANES))
    for k in range(len(data)):
        for i in range(blocks * LANES):
            block, lane = divmod(i, LANES)
            set_entry(sides[0], block, lane, complex(data[k, i]) if i < rows else 0j)
            if i < rows:
                set_entry(powers[block], 0, lane, first[k, i])
                set_entry(steps, block, lane, step[k, i])
                ranges[0, i], ranges[1, i] = starts[k, i], stops[k, i] - 1
        for j in range(columns):
            for block in range(blocks):
                put(powers[block], j + 1, times(get(powers[block], j), get(steps, block)))
        for i in range(normal.shape[1] // PAIR):
            own, lane = divmod(i, LANES)
            low, high = (starts[k, i], stops[k, i]) if i < rows else (0, 0)
            head = everywhere(entry(powers[own], low, lane).conjugate())
            tail = everywhere(-entry(powers[own], high, lane).conjugate())
            back = everywhere(entry(steps, own, lane).conjugate())
            for block in range(own, blocks):
                opening, ratio = (
                    times(get(powers[block], low), head),
                    times(get(steps, block), back),
                )
                gap = (one - ratio[0], ratio[1])
                size = gap[0] * gap[0] + gap[1] * gap[1]
                series = times(times_plus(get(powers[block], high), tail, opening), gap)
                far = keep_within(one / size, close, size)
                near = keep_within(splat(float(high - low)), size, close)
                put(normal[block], i, times_plus(opening, (near, splat(0.0)), scaled(series, far)))
        cholesky.solve(normal, damping[k], sides)
        for j in range(columns):
            found, at = everywhere(0j), splat(float(j))
            for block in range(blocks):
                inside = keep_within(one, load(ranges[0], block * LANES), at)
                inside = keep_within(inside, at, load(ranges[1], block * LANES))
                dual = scaled(get(sides[0], block), inside)
                found = times_plus(conjugate(get(powers[block], j)), dual, found)
            model[k, j] = complex(total(found[0]), total(found[1]))
