"""Solve a damped Hermitian system by Cholesky's factorization F F', for other kernels.

Steering solves one small system after another, and at that size LAPACK through NumPy takes three
times as long. Rows lie along the lanes: entry i of a vector is vector[i // LANES][i % LANES], and
entry (i, j) of a matrix is matrix[i // LANES, j][i % LANES].
"""

import numpy as np
from numpy import ndarray

from . import LANES
from .blocks import load_block
from .native.declaring import helper, subroutine, zero_rows
from .native.lanes import Vector, astype, conj, full, lane_numbers, total, where
from .native.lanes_array import entry


@helper
def zero_square(size: int, kind: type) -> tuple[ndarray, ndarray]:
    """Return room for a matrix and for its pivots. Its columns are padded to fours."""
    blocks, columns = -(-size // LANES), -(-size // 4) * 4
    return zero_rows(blocks, columns, kind), np.zeros(columns, np.float64)


@subroutine
def set_vector(values: ndarray, vector: ndarray) -> None:
    """Copy an ordinary array to a vector, which is padded with zeros."""
    for block in range(len(vector)):
        vector[block] = astype(load_block(values, block), vector)


@helper
def _products(rows: ndarray, others: ndarray, lane: int, columns: int) -> tuple[Vector, ...]:
    """Return the inner products of `rows` with the four rows of `others` from `lane` on."""
    s0 = s1 = s2 = s3 = full(0, rows)
    for j in range(columns):
        s0 += rows[j] * entry(others, j, lane).conjugate()
        s1 += rows[j] * entry(others, j, lane + 1).conjugate()
        s2 += rows[j] * entry(others, j, lane + 2).conjugate()
        s3 += rows[j] * entry(others, j, lane + 3).conjugate()
    return s0, s1, s2, s3


@subroutine
def adjoint(a: ndarray, y: ndarray, result: ndarray) -> None:
    """Write A' y to an ordinary array."""
    for j in range(len(result)):
        products = full(0, a)
        for block in range(len(a)):
            products += conj(a[block, j]) * y[block]
        result[j] = total(products)


@subroutine
def factorize(matrix: ndarray, damping: float, pivots: ndarray) -> None:
    """Replace the lower triangle of a matrix by F, where F F' = matrix + damping.

    F's diagonal is left at zero, and `pivots` get one over it. Columns go four at a time.
    """
    for first in range(0, len(pivots), 4):
        top = first // LANES
        for block in range(top, len(matrix)):
            done = _products(matrix[block], matrix[top], first % LANES, first)
            for i in range(4):
                matrix[block, first + i] -= done[i]
        for j in range(first, first + 4):
            diagonal = entry(matrix[top], j, j % LANES).real
            pivot = pivots[j] = 1 / np.sqrt(max(diagonal, 0.0) + damping)
            for block in range(top, len(matrix)):
                is_below = lane_numbers(matrix) > j - block * LANES
                column = matrix[block, j] = where(is_below, matrix[block, j] * pivot, 0)
                for k in range(j + 1, first + 4):
                    matrix[block, k] -= column * entry(matrix[top], j, k % LANES).conjugate()


@subroutine
def forwards(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by F^-1 y."""
    for j in range(len(pivots)):
        top, lane = j // LANES, j % LANES
        value = full(entry(y, top, lane), y) * pivots[j]
        y[top] = where(lane_numbers(y) == lane, value, y[top] - factor[top, j] * value)
        for block in range(top + 1, len(factor)):
            y[block] -= factor[block, j] * value


@subroutine
def backwards(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by F'^-1 y."""
    for j in range(len(pivots) - 1, -1, -1):
        top, known = j // LANES, full(0, y)
        for block in range(len(factor) - 1, top - 1, -1):
            known += conj(factor[block, j]) * y[block]
        value = (y[top] - total(known)) * pivots[j]
        y[top] = where(lane_numbers(y) == j % LANES, value, y[top])


@helper
def solve(factor: ndarray, pivots: ndarray, y: ndarray) -> None:
    """Replace y by (F F')^-1 y."""
    forwards(factor, pivots, y)
    backwards(factor, pivots, y)
