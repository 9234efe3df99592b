"""Schur's recursion for a real, positive definite matrix, with a matrix in each lane.

Off its diagonal the matrix is (u_i v_k - v_i u_k) / (t_i - t_k), and elimination keeps this form.
So its Cholesky factor F costs n^2 steps. The t must be distinct, and n even.

`rows` has u, v, t and the diagonal for each row. `factor` gets minus the part of F below its
diagonal, row after row, and `pivots` get one over that diagonal. Rows go in twos, which share a
division, and what they read of the rows above.
"""

from typing import NamedTuple

from numpy import ndarray

from .native.declaring import helper, subroutine
from .native.lanes import Vector, sqrt


class Row(NamedTuple):
    u: Vector
    v: Vector
    t: Vector
    diagonal: Vector


@helper
def _row(rows: ndarray, i: int) -> Row:
    return Row(rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3])


@helper
def _two_rows_of(factor: ndarray, i: int) -> tuple[ndarray, ndarray]:
    start = i * (i - 1) // 2
    return factor[start:], factor[start + i :]


@helper
def _eliminated(row: Row, above: Row, over_gap: Vector) -> tuple[Row, Vector]:
    """Return a row without its part along a finished one, and minus F's entry for the two."""
    less = (row.v * above.u - row.u * above.v) * over_gap
    u, v = row.u + less * above.u, row.v + less * above.v
    return Row(u, v, row.t, row.diagonal - less * less), less


@helper
def _finish(row: Row, i: int, rows: ndarray, pivots: ndarray) -> None:
    pivot = pivots[i] = 1 / sqrt(row.diagonal)
    rows[i, 0], rows[i, 1] = row.u * pivot, row.v * pivot


@subroutine
def factorize(rows: ndarray, factor: ndarray, pivots: ndarray) -> None:
    """Fill in `factor` and `pivots`. The `rows` are overwritten."""
    for i in range(0, len(rows), 2):
        upper, lower = _row(rows, i), _row(rows, i + 1)
        of_upper, of_lower = _two_rows_of(factor, i)
        for k in range(i):
            above = _row(rows, k)
            upper_gap, lower_gap = upper.t - above.t, lower.t - above.t
            over_both = 1 / (upper_gap * lower_gap)
            upper, of_upper[k] = _eliminated(upper, above, over_both * lower_gap)
            lower, of_lower[k] = _eliminated(lower, above, over_both * upper_gap)
        _finish(upper, i, rows, pivots)
        lower, of_lower[i] = _eliminated(lower, _row(rows, i), 1 / (lower.t - upper.t))
        _finish(lower, i + 1, rows, pivots)


@subroutine
def solve(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by (F F')^-1 y."""
    for i in range(0, len(y), 2):
        upper, lower = y[i], y[i + 1]
        of_upper, of_lower = _two_rows_of(factor, i)
        for k in range(i):
            upper += of_upper[k] * y[k]
            lower += of_lower[k] * y[k]
        y[i] = upper * pivots[i]
        y[i + 1] = (lower + of_lower[i] * y[i]) * pivots[i + 1]
    for i in range(len(y) - 2, -1, -2):
        of_upper, of_lower = _two_rows_of(factor, i)
        lower = y[i + 1] = y[i + 1] * pivots[i + 1]
        upper = y[i] = (y[i] + of_lower[i] * lower) * pivots[i]
        for k in range(i):
            y[k] = y[k] + of_upper[k] * upper + of_lower[k] * lower
