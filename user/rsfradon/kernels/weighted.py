"""One of steering's solves: minimize |A x - d|^2 + damping |x|^2, where A = L W^(1/2).

The model is W^(1/2) x. Matrices and vectors are laid out as in `cholesky`.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from . import LANES, cholesky
from .blocks import phasors
from .native.declaring import aligned_zeros, helper, spliced, subroutine, zero_lanes, zero_rows
from .native.lanes import Vector, astype, conj, full, load, total, where
from .native.lanes_array import entry


class Work(NamedTuple):
    """There is room for A, for the normal equations, and for vectors by trace and by unknown.

    `folded` and `mirrored` serve (23), and `toeplitz` and `roots` serve (24).
    """

    a: ndarray
    normal: ndarray
    pivots: ndarray
    by_trace: ndarray
    unknowns: ndarray
    folded: ndarray
    mirrored: ndarray
    toeplitz: ndarray
    roots: ndarray


@helper
def new_work(traces: int, slopes: int, unknowns: int, kind: type) -> Work:
    """Return the room for normal equations of this size, in the precision of `kind`."""
    blocks, (normal, pivots) = -(-traces // LANES), cholesky.zero_square(unknowns, kind)
    return Work(
        zero_rows(blocks, slopes, kind),
        normal,
        pivots,
        zero_lanes(blocks, kind),
        zero_lanes(len(normal), kind),
        zero_rows(2, slopes, kind),
        aligned_zeros(slopes, np.float64),
        aligned_zeros((len(normal) + 1) * LANES, kind),
        aligned_zeros(len(normal) * LANES, np.float64),
    )


@subroutine
def fill_matrix(
    traces: ndarray, step: float, limits: ndarray, sizes: ndarray, roots: ndarray, a: ndarray
) -> None:
    """Set A[i, j] = w[i] exp(-2 pi i g[i] j step) roots[j], with j counted from the middle column.

    `traces` holds g and w, padded to whole lanes. An entry is zero where sizes[j] > limits[i].
    """
    last = len(roots) - 1
    for block in range(len(a)):
        g, w = load(traces[0], block * LANES), load(traces[1], block * LANES)
        power, ratio = astype(w * phasors(g * (-step * last / 2)), a), astype(phasors(g * step), a)
        limit = load(limits, block * LANES)
        # Columns that lie equally far from the middle are conjugates, but for their weights.
        for j in range(last // 2 + 1):
            a[block, last - j] = where(sizes[last - j] <= limit, conj(power) * roots[last - j], 0)
            a[block, j] = where(sizes[j] <= limit, power * roots[j], 0)
            power *= ratio


@subroutine
def _energy(vector: ndarray) -> float:
    squares = full(0, vector).real
    for block in range(len(vector)):
        squares += (vector[block] * conj(vector[block])).real
    return float(total(squares))


@helper
def _plus_product(sums: Vector, folded: ndarray, j: int, other: complex) -> Vector:
    return sums + folded[0, j] * other.real + folded[1, j] * other.imag


@subroutine
def _fill_normal(a: ndarray, mirrored: ndarray, folded: ndarray, normal: ndarray) -> None:
    """Fill in the lower triangle of A A', from as many columns as `mirrored` has values.

    Column j also stands for its conjugate, at mirrored[j] times its power. That adds to the real
    part of its products, and takes from their imaginary part.
    """
    for block in range(len(a)):
        for j in range(len(mirrored)):
            more, less = a[block, j] * (1 + mirrored[j]), a[block, j] * (1 - mirrored[j])
            folded[0, j] = complex(more.real, less.imag)
            folded[1, j] = complex(more.imag, -less.real)
        for first in range(0, min((block + 1) * LANES, normal.shape[1]), 4):
            others, lane = a[first // LANES], first % LANES
            s0 = s1 = s2 = s3 = full(0, a)
            for j in range(len(mirrored)):
                s0 = _plus_product(s0, folded, j, entry(others, j, lane))
                s1 = _plus_product(s1, folded, j, entry(others, j, lane + 1))
                s2 = _plus_product(s2, folded, j, entry(others, j, lane + 2))
                s3 = _plus_product(s3, folded, j, entry(others, j, lane + 3))
            for i, sums in enumerate((s0, s1, s2, s3)):
                normal[block, first + i] = sums


@spliced
def solve_by_traces(
    work: Work, damping: float, data: ndarray, x: ndarray, roots: ndarray, is_whole: bool
) -> float:
    """Set x = A' (A A' + damping)^-1 d, which is Guitton's (23). Return the residual's energy.

    If A `is_whole`, with nothing cut off, the first half of its columns stand for the second.
    """
    pairs = len(x) // 2 if is_whole else 0
    for j in range(pairs):
        work.mirrored[j] = (roots[len(x) - 1 - j] / roots[j]) ** 2
    _fill_normal(work.a, work.mirrored[: len(x) - pairs], work.folded, work.normal)
    cholesky.factorize(work.normal, damping, work.pivots)
    cholesky.set_vector(data, work.unknowns)
    cholesky.solve(work.normal, work.pivots, work.unknowns)
    cholesky.adjoint(work.a, work.unknowns, x)
    return float(damping**2 * _energy(work.unknowns))


@spliced
def solve_by_slopes(work: Work, damping: float, data: ndarray, x: ndarray, roots: ndarray) -> float:
    """Set x = (A'A + damping)^-1 A' d, which is Guitton's (24). Return the residual's energy.

    Nothing of A may be cut off, so that L'L is Toeplitz.
    """
    for block in range(len(work.a)):
        work.by_trace[block] = work.a[block, 0]
    cholesky.adjoint(work.a, work.by_trace, x)
    _fill_toeplitz(x, roots, work)
    cholesky.factorize(work.normal, damping, work.pivots)
    cholesky.set_vector(data, work.by_trace)
    cholesky.adjoint(work.a, work.by_trace, x)
    cholesky.set_vector(x, work.unknowns)
    cholesky.solve(work.normal, work.pivots, work.unknowns)
    misfit = _energy(work.by_trace)
    for j in range(len(x)):
        stack, x[j] = x[j], work.unknowns[j // LANES][j % LANES]
        misfit -= (x[j].conjugate() * (stack + damping * x[j])).real
    return float(max(misfit, 0.0))


@subroutine
def _fill_toeplitz(column: ndarray, roots: ndarray, work: Work) -> None:
    """Fill in the lower triangle of A'A, from its first column."""
    for j in range(len(roots)):
        work.toeplitz[LANES + j], work.roots[j] = column[j] / (roots[j] * roots[0]), roots[j]
    for j in range(len(work.pivots)):
        for block in range(j // LANES, len(work.normal)):
            scales = astype(load(work.roots, block * LANES), full(0, work.a).real) * work.roots[j]
            work.normal[block, j] = load(work.toeplitz, LANES + block * LANES - j) * scales


@spliced
def fitted_dimensions(work: Work, damping: float, probe: ndarray) -> float:
    """Estimate the trace of the last solve's resolution matrix, with random numbers of size 1."""
    cholesky.set_vector(probe, work.unknowns)
    cholesky.forwards(work.normal, work.pivots, work.unknowns)
    return float(len(probe) - damping * _energy(work.unknowns))
