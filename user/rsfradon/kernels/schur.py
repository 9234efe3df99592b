"""Schur's recursion for a real, positive definite matrix, with a matrix in each lane.

Off its diagonal the matrix is (u_i v_k - v_i u_k) / (t_i - t_k), and elimination keeps this form.
So its Cholesky factor F costs n^2 steps. The t must be distinct, and n even.

`rows` holds the pairs (u, v) and (t, the diagonal) of each row. Afterwards the last of these is one
over F's diagonal, and `factor` holds minus the rest of F, row after row.
"""

from numpy import ndarray

from .native.complex_lanes import PAIR, get, put, scaled, scaled_plus
from .native.declaring import helper, subroutine
from .native.lanes import LANES, Vector, fma, load, negative, root, splat, store

Row = tuple[Vector, ...]


@helper
def _row(rows: ndarray, i: int) -> Row:
    row: Row = get(rows, 2 * i) + get(rows, 2 * i + 1)
    return row


@helper
def _put_pivot(rows: ndarray, i: int, row: Row) -> None:
    inverse = splat(1.0) / root(row[3])
    put(rows, 2 * i, scaled((row[0], row[1]), inverse))
    put(rows, 2 * i + 1, (row[2], inverse))


@helper
def _eliminated(row: Row, pivot: Row, nearness: Vector, factor: ndarray, at: int) -> Row:
    u, v, t, diagonal = row
    less = fma(v, pivot[0], negative(u * pivot[1])) * nearness
    store(factor, at * LANES, less)
    return fma(less, pivot[0], u), fma(less, pivot[1], v), t, fma(negative(less), less, diagonal)


@subroutine
def factorize(rows: ndarray, factor: ndarray) -> None:
    """Factorize by Schur's recursion. Rows go in twos, which share a division."""
    one = splat(1.0)
    for i in range(0, len(rows) // (2 * PAIR), 2):
        upper, lower, at = _row(rows, i), _row(rows, i + 1), i * (i - 1) // 2
        for k in range(i):
            pivot = _row(rows, k)
            gaps = upper[2] - pivot[2], lower[2] - pivot[2]
            both = one / (gaps[0] * gaps[1])
            upper = _eliminated(upper, pivot, both * gaps[1], factor, at + k)
            lower = _eliminated(lower, pivot, both * gaps[0], factor, at + i + k)
        _put_pivot(rows, i, upper)
        lower = _eliminated(lower, _row(rows, i), one / (lower[2] - upper[2]), factor, at + 2 * i)
        _put_pivot(rows, i + 1, lower)


@subroutine
def forwards(rows: ndarray, factor: ndarray, y: ndarray) -> None:
    """Replace the pairs y by F^-1 y."""
    for i in range(0, len(y) // PAIR, 2):
        upper, lower, at = get(y, i), get(y, i + 1), i * (i - 1) // 2
        for k in range(i):
            upper = scaled_plus(get(y, k), load(factor, (at + k) * LANES), upper)
            lower = scaled_plus(get(y, k), load(factor, (at + i + k) * LANES), lower)
        upper = scaled(upper, _row(rows, i)[3])
        lower = scaled_plus(upper, load(factor, (at + 2 * i) * LANES), lower)
        put(y, i, upper)
        put(y, i + 1, scaled(lower, _row(rows, i + 1)[3]))


@subroutine
def backwards(rows: ndarray, factor: ndarray, y: ndarray) -> None:
    """Replace the pairs y by F'^-1 y."""
    for i in range(len(y) // PAIR - 2, -1, -2):
        at, lower = i * (i - 1) // 2, scaled(get(y, i + 1), _row(rows, i + 1)[3])
        upper = scaled_plus(lower, load(factor, (at + 2 * i) * LANES), get(y, i))
        upper = scaled(upper, _row(rows, i)[3])
        put(y, i, upper)
        put(y, i + 1, lower)
        for k in range(i):
            a, b = load(factor, (at + k) * LANES), load(factor, (at + i + k) * LANES)
            put(y, k, scaled_plus(lower, b, scaled_plus(upper, a, get(y, k))))
