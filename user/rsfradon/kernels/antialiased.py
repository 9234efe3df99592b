"""Damped least squares under the antialiasing cut-off, in the space of the traces.

Each trace keeps one range of p, and the ranges are nested. So an entry of L L' is a geometric
series over the shorter range: a Dirichlet kernel, which costs far less than the sum.

`traces` holds g and the weights w, padded to whole lanes, in order of growing range. At frequency
k, A[i, j] is w[i] exp(-2 pi i f g[i] p[j]) for j from ranges[k, 0, i] up to ranges[k, 1, i].
"""

import numpy as np
from numpy import ndarray

from . import cholesky
from .native.complex_lanes import (
    PAIR,
    entry,
    everywhere,
    get,
    phasors,
    put,
    scaled,
    set_entry,
    times,
    times_plus,
)
from .native.declaring import kernel, subroutine, take
from .native.lanes import LANES, keep_within, load, splat

# Below this squared distance of its ratio from 1, a series is summed to first order.
_CLOSE = 1e-14


@subroutine
def _fill_powers(
    traces: ndarray, first: float, step: float, powers: ndarray, steps: ndarray
) -> None:
    """Fill in the rows of A before any cut-off, with one column more."""
    for block in range(len(powers)):
        g, weights = load(traces[0], block * LANES), load(traces[1], block * LANES)
        put(powers[block], 0, scaled(phasors(g * splat(first)), weights))
        put(steps, block, phasors(g * splat(step)))
    for j in range(powers.shape[1] // PAIR - 1):
        for block in range(len(powers)):
            put(powers[block], j + 1, times(get(powers[block], j), get(steps, block)))


@subroutine
def _fill_normal(powers: ndarray, steps: ndarray, ranges: ndarray, normal: ndarray) -> None:
    """Fill in the lower triangle of A A'."""
    one, close = splat(1.0), splat(_CLOSE)
    for i in range(normal.shape[1] // PAIR):
        own, lane = i // LANES, i % LANES
        low, high = (ranges[0, i], ranges[1, i]) if i < ranges.shape[1] else (0, 0)
        head = everywhere(entry(powers[own], low, lane).conjugate())
        tail = everywhere(-entry(powers[own], high, lane).conjugate())
        back = everywhere(entry(steps, own, lane).conjugate())
        middle = splat((high - low - 1) / 2)
        for block in range(own, len(powers)):
            opening = times(get(powers[block], low), head)
            ratio = times(get(steps, block), back)
            gap = (one - ratio[0], ratio[1])
            size = gap[0] * gap[0] + gap[1] * gap[1]
            series = times(times_plus(get(powers[block], high), tail, opening), gap)
            far = keep_within(one / size, close, size)
            near = keep_within(splat(float(high - low)), size, close)
            terms = near * (one - gap[0] * middle), near * gap[1] * middle
            put(normal[block], i, times_plus(opening, terms, scaled(series, far)))


@subroutine
def _cut_off(powers: ndarray, ranges: ndarray) -> None:
    for i in range(ranges.shape[1]):
        row, lane = powers[i // LANES], i % LANES
        for j in range(ranges[0, i]):
            set_entry(row, j, lane, 0j)
        for j in range(ranges[1, i], len(row) // PAIR):
            set_entry(row, j, lane, 0j)


@kernel("f8:2 f8 f8 f8:1 i8:3 f8:1 c8:2 c8:2")
def solve(
    room: ndarray,
    traces: ndarray,
    p0: float,
    dp: float,
    hertz: ndarray,
    ranges: ndarray,
    damping: ndarray,
    data: ndarray,
    model: ndarray,
) -> None:
    """Solve m = A' (A A' + damping)^-1 d at each frequency."""
    rows, columns = data.shape[1], model.shape[1]
    normal, pivots = cholesky.square(room, rows, np.float64)
    blocks = len(normal)
    powers = take(room, (blocks, (columns + 1) * PAIR), np.float64)
    steps, dual = take(room, blocks * PAIR, np.float64), take(room, blocks * PAIR, np.float64)
    for k in range(len(hertz)):
        for i in range(blocks * LANES):
            set_entry(dual, i // LANES, i % LANES, complex(data[k, i]) if i < rows else 0j)
        _fill_powers(traces, hertz[k] * p0, hertz[k] * dp, powers, steps)
        _fill_normal(powers, steps, ranges[k], normal)
        cholesky.factorize(normal, damping[k], pivots)
        cholesky.forwards(normal, pivots, dual)
        cholesky.backwards(normal, pivots, dual)
        _cut_off(powers, ranges[k])
        cholesky.adjoint(powers, dual, model[k])
