"""Form and solve (A A' + damping) y = b in double precision, without the GIL.

Steering solves one small system after another, and at that size LAPACK through
NumPy takes three times as long. Rows lie along the lanes, in blocks of 16.
"""

import numpy as np
from numpy import ndarray

from .compile import helper, kernel
from .complex_lanes import PAIR, Pair, conjugate, get, put, scaled, times_plus
from .lanes import LANES, splat, total


@helper
def _entry(panel: ndarray, slot: int, lane: int) -> complex:
    return complex(panel[slot * PAIR + lane], panel[slot * PAIR + LANES + lane])


@helper
def _set_entry(panel: ndarray, slot: int, lane: int, value: complex) -> None:
    panel[slot * PAIR + lane], panel[slot * PAIR + LANES + lane] = value.real, value.imag


@helper
def _everywhere(value: complex) -> Pair:
    return splat(value.real), splat(value.imag)


@helper
def _conjugate_entry(panel: ndarray, index: int) -> Pair:
    return conjugate((splat(panel[np.uint64(index)]), splat(panel[np.uint64(index + LANES)])))


@helper
def _products(rows: ndarray, others: ndarray, lane: int, terms: int) -> tuple[Pair, ...]:
    """Inner products of 16 rows with the four rows of `others` from `lane`."""
    s0 = s1 = s2 = s3 = (splat(0.0), splat(0.0))
    for k in range(terms):
        a, at = get(rows, k), k * PAIR + lane
        s0 = times_plus(a, _conjugate_entry(others, at), s0)
        s1 = times_plus(a, _conjugate_entry(others, at + 1), s1)
        s2 = times_plus(a, _conjugate_entry(others, at + 2), s2)
        s3 = times_plus(a, _conjugate_entry(others, at + 3), s3)
    return s0, s1, s2, s3


@helper
def _factorize(a: ndarray, damping: float, factor: ndarray, pivots: ndarray) -> None:
    """Left-looking, four columns at a time. Only entries below the diagonal are kept."""
    count = len(a)
    for first in range(0, len(pivots), 4):
        top, lane = first // LANES, first % LANES
        for block in range(top, count):
            normal = _products(a[block], a[top], lane, a.shape[1] // PAIR)
            done = _products(factor[block], factor[top], lane, first)
            for i in range(4):
                put(
                    factor[block], first + i, (normal[i][0] - done[i][0], normal[i][1] - done[i][1])
                )
        for j in range(first, first + 4):
            for k in range(first, j):
                step = _everywhere(-_entry(factor[top], k, j % LANES).conjugate())
                for rows in factor[top:]:
                    put(rows, j, times_plus(get(rows, k), step, get(rows, j)))
            pivots[j] = np.sqrt(max(_entry(factor[top], j, j % LANES).real, 0.0) + damping)
            for rows in factor[top:]:
                put(rows, j, scaled(get(rows, j), splat(1 / pivots[j])))
            for above in range(j % LANES + 1):
                _set_entry(factor[top], j, above, 0j)


@helper
def _substitute(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    for j in range(len(pivots)):
        value = _entry(y, j // LANES, j % LANES) / pivots[j]
        _set_entry(y, j // LANES, j % LANES, value)
        for block in range(j // LANES, len(factor)):
            put(y, block, times_plus(get(factor[block], j), _everywhere(-value), get(y, block)))
    for j in range(len(pivots) - 1, -1, -1):
        known = (splat(0.0), splat(0.0))
        for block in range(j // LANES, len(factor)):
            known = times_plus(conjugate(get(factor[block], j)), get(y, block), known)
        value = _entry(y, j // LANES, j % LANES) - complex(total(known[0]), total(known[1]))
        _set_entry(y, j // LANES, j % LANES, value / pivots[j])


@helper
def _aligned_zeros(rows: int, width: int) -> ndarray:
    room = np.zeros(rows * width + 8)
    skip = (64 - np.int64(room.ctypes.data) % 64) % 64 // 8
    return room[skip : skip + rows * width].reshape(rows, width)


@kernel("void(c8[:,:], f8[::1], f8[::1], f8, c16[:,::1])")
def solve(
    matrix: ndarray, row_scale: ndarray, column_scale: ndarray, damping: float, sides: ndarray
) -> None:
    """A is `matrix` with its rows and columns scaled. Each row of `sides` becomes its y."""
    rows, terms = matrix.shape
    count, pivots = -(-rows // LANES), np.empty(-(-rows // 4) * 4)
    a, factor = _aligned_zeros(count, terms * PAIR), _aligned_zeros(count, len(pivots) * PAIR)
    for row in range(rows):
        panel, lane = a[row // LANES], row % LANES
        for k in range(terms):
            value, scale = matrix[row, k], row_scale[row] * column_scale[k]
            _set_entry(panel, k, lane, complex(value.real * scale, value.imag * scale))
    _factorize(a, damping, factor, pivots)
    for side in sides:
        y = np.zeros(count * PAIR)
        for row in range(rows):
            _set_entry(y, row // LANES, row % LANES, side[row])
        _substitute(factor, pivots, y)
        for row in range(rows):
            side[row] = _entry(y, row // LANES, row % LANES)
