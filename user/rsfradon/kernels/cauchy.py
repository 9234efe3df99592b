"""Damped least squares in the space of the traces, by Schur's recursion, a frequency in each lane.

About the middle of the p axis, L L' is the real kernel sin(np (a_i - a_k)) / sin(a_i - a_k), where
a = pi f g dp. With t = tan(a) that is a Cauchy-like matrix, which `schur` takes. The t must be
finite and distinct.
"""

import numpy as np
from numpy import ndarray

from . import LANES, schur
from .blocks import block_hertz, phasors, read_block, sum_powers, write_block
from .native.declaring import kernel, subroutine, zero_lanes, zero_rows
from .native.lanes import Vector, conj, full, load


@subroutine
def _fill_rows(
    steps: Vector, g: ndarray, weights: ndarray, slopes: int, damping: Vector, rows: ndarray
) -> None:
    """Fill in the rows that `schur` takes for W L L' W + damping. `steps` are f dp."""
    low, high = g[0], g[0]
    for i in range(len(g)):
        low, high = min(low, g[i]), max(high, g[i])
    for i in range(len(g)):
        # Angles count from the middle of the spread, which keeps their tangents small.
        turns = steps * ((g[i] - (low + high) / 2) / 2)
        single, multiple = phasors(turns), phasors(turns * slopes)
        scale = weights[i] / single.real
        rows[i, 0], rows[i, 1] = multiple.imag * scale, multiple.real * scale
        rows[i, 2], rows[i, 3] = single.imag / single.real, weights[i] ** 2 * slopes + damping
    if len(g) < len(rows):
        # The row that makes their number even lies far from all else, and touches nothing.
        rows[len(g), 0] = rows[len(g), 1] = full(0, rows)
        rows[len(g), 2], rows[len(g), 3] = full(1e9, rows), full(1, rows)


@kernel("c8:3 c8:3 i8:1 f8:1 f8:1 f8 f8 f8 f8 f8:1 i8 i8")
def solve(
    data: ndarray,
    models: ndarray,
    live: ndarray,
    g: ndarray,
    weights: ndarray,
    p0: float,
    dp: float,
    f0: float,
    df: float,
    damping: ndarray,
    start: int,
    stop: int,
) -> None:
    """Solve m = L' W (W L L' W + damping)^-1 W d, which is Guitton's (15).

    All gathers share the factorization.

    Parameters
    ----------
    data : ndarray of complex, shape (gathers, nx, nf)
        The spectra of the gathers.
    models : ndarray of complex, shape (gathers, np, nf)
        The output.
    live : ndarray of int
        The indices of the traces that take part.
    g : ndarray
        The positions of those traces on the curve.
    weights : ndarray
        Their weights, W.
    p0 : float
        The first p.
    dp : float
        The step of p.
    f0 : float
        The first frequency.
    df : float
        The step of frequency.
    damping : ndarray
        The number that is added to the diagonal at each frequency.
    start : int
        The first block of frequencies to solve.
    stop : int
        The block after the last.
    """
    slopes, size = models.shape[1], len(live) + len(live) % 2
    rows, pivots = zero_rows(size, 4, np.float64), zero_lanes(size, np.float64)
    factor = zero_lanes(size * size // 2, np.float64)
    by_trace = zero_rows(4, size, np.complex128)
    to_middle, to_first, ratios, dual = by_trace[0], by_trace[1], by_trace[2], by_trace[3]
    given = zero_lanes(data.shape[1], np.complex128)
    model = zero_lanes(slopes, np.complex128)
    for block in range(start, stop):
        hertz, half_axis = block_hertz(f0, df, block), dp * (slopes - 1) / 2
        _fill_rows(hertz * dp, g, weights, slopes, load(damping, block * LANES), rows)
        schur.factorize(rows, factor, pivots)
        for i in range(len(live)):
            to_middle[i] = weights[i] * conj(phasors(hertz * (g[i] * (p0 + half_axis))))
            to_first[i] = weights[i] * phasors(hertz * (g[i] * half_axis))
            ratios[i] = conj(phasors(hertz * (g[i] * dp)))
        for gather in range(len(data)):
            read_block(data[gather], block, given)
            dual[size - 1] = full(0, dual)
            for i in range(len(live)):
                dual[i] = given[live[i]] * to_middle[i]
            schur.solve(factor, pivots, dual)
            for i in range(size):
                dual[i] *= to_first[i]
            sum_powers(dual, ratios, model)
            write_block(model, block, models[gather])
