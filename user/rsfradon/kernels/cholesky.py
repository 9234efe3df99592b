"""Solve a damped Hermitian system, for other kernels.

Steering solves one small system after another, and at that size LAPACK through
NumPy takes three times as long. Rows lie along the lanes, in blocks of 16.
"""

from typing import Any

import numpy as np
from numpy import ndarray

from .compile import helper, spliced, subroutine
from .complex_lanes import (
    PAIR,
    Pair,
    complex_like,
    conjugate,
    entry,
    get,
    put,
    real_like,
    scaled,
    set_entry,
    times_plus,
)
from .lanes import LANES, splat, total
from .room import take


@helper
def _conjugate_entry(panel: ndarray, index: int) -> Pair:
    return conjugate((splat(panel[np.uint64(index)]), splat(panel[np.uint64(index + LANES)])))


@helper
def products(rows: ndarray, others: ndarray, lane: int, terms: int) -> tuple[Pair, ...]:
    """Inner products of 16 rows with the four rows of `others` from `lane`."""
    s0 = s1 = s2 = s3 = complex_like(rows, 0j)
    for k in range(terms):
        a, at = get(rows, k), k * PAIR + lane
        s0 = times_plus(a, _conjugate_entry(others, at), s0)
        s1 = times_plus(a, _conjugate_entry(others, at + 1), s1)
        s2 = times_plus(a, _conjugate_entry(others, at + 2), s2)
        s3 = times_plus(a, _conjugate_entry(others, at + 3), s3)
    return s0, s1, s2, s3


@subroutine
def fill_with_products(a: ndarray, normal: ndarray) -> None:
    """The lower triangle of A A'. Matrices are (blocks of rows, columns) pairs."""
    for first in range(0, normal.shape[1] // PAIR, 4):
        for block in range(first // LANES, len(a)):
            found = products(a[block], a[first // LANES], first % LANES, a.shape[1] // PAIR)
            for i in range(4):
                put(normal[block], first + i, found[i])


@subroutine
def factorize(factor: ndarray, damping: float, pivots: ndarray) -> None:
    """In place, left-looking, four columns at a time. The diagonal goes to `pivots`.

    Rows B below the square become B F'^-1, where F is the factor.
    """
    for first in range(0, len(pivots), 4):
        top = first // LANES
        for rows in factor[top:]:
            done = products(rows, factor[top], first % LANES, first)
            for i in range(4):
                given = get(rows, first + i)
                put(rows, first + i, (given[0] - done[i][0], given[1] - done[i][1]))
        for j in range(first, first + 4):
            for k in range(first, j):
                step = complex_like(factor, -entry(factor[top], k, j % LANES).conjugate())
                for rows in factor[top:]:
                    put(rows, j, times_plus(get(rows, k), step, get(rows, j)))
            pivots[j] = np.sqrt(max(entry(factor[top], j, j % LANES).real, 0.0) + damping)
            for rows in factor[top:]:
                put(rows, j, scaled(get(rows, j), real_like(factor, 1 / pivots[j])))
            for above in range(j % LANES + 1):
                set_entry(factor[top], j, above, 0j)


@subroutine
def _substitute(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    for j in range(len(pivots)):
        value = entry(y, j // LANES, j % LANES) / pivots[j]
        set_entry(y, j // LANES, j % LANES, value)
        for block in range(j // LANES, len(factor)):
            put(y, block, times_plus(get(factor[block], j), complex_like(y, -value), get(y, block)))
    for j in range(len(pivots) - 1, -1, -1):
        known = complex_like(y, 0j)
        for block in range(j // LANES, len(factor)):
            known = times_plus(conjugate(get(factor[block], j)), get(y, block), known)
        value = entry(y, j // LANES, j % LANES) - complex(total(known[0]), total(known[1]))
        set_entry(y, j // LANES, j % LANES, value / pivots[j])


@helper
def square(room: ndarray, size: int, kind: Any) -> tuple[ndarray, ndarray]:
    """Room for a matrix, and for its pivots."""
    columns = -(-size // 4) * 4
    return take(room, (-(-size // LANES), columns * PAIR), kind), take(room, columns, np.float64)


@spliced
def solve(normal: ndarray, pivots: ndarray, damping: float, sides: ndarray) -> None:
    """Each row b of `sides` becomes (normal + damping)^-1 b. `normal` is overwritten."""
    factorize(normal, damping, pivots)
    for side in range(len(sides)):
        _substitute(normal, pivots, sides[side])
