"""Solve a damped Hermitian system, for other kernels.

Steering solves one small system after another, and at that size LAPACK through
NumPy takes three times as long. Rows lie along the lanes, in blocks of 16.
"""

import numpy as np
from numpy import ndarray

from .native.complex_lanes import (
    PAIR,
    Pair,
    complex_like,
    conjugate,
    entry,
    get,
    minus,
    plus,
    put,
    real_like,
    scaled,
    times,
    times_plus,
)
from .native.declaring import helper, subroutine, take
from .native.lanes import LANES, absolute, as_kind, keep_within, load, ramp, splat, total


@helper
def _conjugate_entry(panel: ndarray, index: int) -> Pair:
    return conjugate((splat(panel[np.uint64(index)]), splat(panel[np.uint64(index + LANES)])))


@helper
def _less_entry(y: ndarray, j: int) -> Pair:
    at = np.uint64(j // LANES * PAIR + j % LANES)
    return splat(-y[at]), splat(-y[at + np.uint64(LANES)])


@helper
def products(rows: ndarray, others: ndarray, lane: int, terms: int) -> tuple[Pair, ...]:
    """Return the inner products of 16 rows with the four rows of `others` from `lane`."""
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
    """Fill in the lower triangle of A A'. Matrices are (blocks of rows, columns) pairs."""
    for first in range(0, normal.shape[1] // PAIR, 4):
        for block in range(first // LANES, len(a)):
            found = products(a[block], a[first // LANES], first % LANES, a.shape[1] // PAIR)
            for i in range(4):
                put(normal[block], first + i, found[i])


@subroutine
def adjoint(a: ndarray, lanes: ndarray, result: ndarray) -> None:
    """Form A' y, for the y in `lanes`."""
    for j in range(len(result)):
        found = complex_like(a, 0j)
        for block in range(len(a)):
            found = times_plus(conjugate(get(a[block], j)), get(lanes, block), found)
        result[j] = complex(total(found[0]), total(found[1]))


@subroutine
def factorize(factor: ndarray, damping: float, pivots: ndarray) -> None:
    """Factorize in place, left-looking, four columns at a time. `pivots` get one over the diagonal.

    Rows B below the square become B F'^-1, where F is the factor.
    """
    for first in range(0, len(pivots), 4):
        top = first // LANES
        for rows in factor[top:]:
            done = products(rows, factor[top], first % LANES, first)
            for i in range(4):
                put(rows, first + i, minus(get(rows, first + i), done[i]))
        for j in range(first, first + 4):
            lane = j % LANES
            pivots[j] = 1 / np.sqrt(max(entry(factor[top], j, lane).real, 0.0) + damping)
            pivot = real_like(factor, pivots[j])
            below = keep_within(pivot, real_like(factor, lane + 1.0), ramp(factor.dtype))
            for block in range(top, len(factor)):
                rows = factor[block]
                column = scaled(get(rows, j), below if block == top else pivot)
                put(rows, j, column)
                for k in range(j + 1, first + 4):
                    step = _conjugate_entry(factor[top], j * PAIR + k % LANES)
                    put(rows, k, minus(get(rows, k), times(column, step)))


@subroutine
def forwards(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by F^-1 y. Each block of it stays in registers until it is known."""
    for block in range(len(factor)):
        rows, first, left = factor[block], block * LANES, get(y, block)
        other = complex_like(y, 0j)
        for j in range(0, first, 2):
            left = times_plus(get(rows, j), _less_entry(y, j), left)
            other = times_plus(get(rows, j + 1), _less_entry(y, j + 1), other)
        left = plus(left, other)
        for j in range(first, min(first + LANES, len(pivots))):
            put(y, block, left)
            left = times_plus(
                scaled(get(rows, j), real_like(y, pivots[j])), _less_entry(y, j), left
            )
        put(y, block, scaled(left, as_kind(load(pivots, first), y.dtype)))


@subroutine
def backwards(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by F'^-1 y."""
    lanes, zero = ramp(y.dtype), real_like(y, 0.0)
    for top in range(len(factor) - 1, -1, -1):
        own = get(y, top)
        for j in range(min((top + 1) * LANES, len(pivots)) - 1, top * LANES - 1, -1):
            known = complex_like(y, 0j)
            for block in range(top + 1, len(factor)):
                known = times_plus(conjugate(get(factor[block], j)), get(y, block), known)
            known = times_plus(conjugate(get(factor[top], j)), own, known)
            given, apart = (
                entry(y, top, j % LANES),
                absolute(lanes - real_like(y, float(j % LANES))),
            )
            pivot = y.dtype.type(pivots[j])
            value = (
                splat((given.real - total(known[0])) * pivot),
                splat((given.imag - total(known[1])) * pivot),
            )
            own = (
                keep_within(own[0], real_like(y, 1.0), apart) + keep_within(value[0], apart, zero),
                keep_within(own[1], real_like(y, 1.0), apart) + keep_within(value[1], apart, zero),
            )
        put(y, top, own)


@helper
def square(room: ndarray, size: int, kind: type) -> tuple[ndarray, ndarray]:
    """Return room for a matrix, and for its pivots."""
    columns = -(-size // 4) * 4
    return take(room, (-(-size // LANES), columns * PAIR), kind), take(
        room, columns + LANES, np.float64
    )[:columns]
