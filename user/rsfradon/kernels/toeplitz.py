"""Damped least squares by Levinson's recursion, a frequency in each lane.

It works in double precision, since the normal equations square the condition number.
"""

import numpy as np
from numpy import ndarray

from . import LANES
from .blocks import block_hertz, phasors, read_block, sum_powers, write_block
from .native.declaring import kernel, subroutine, zero_lanes, zero_rows
from .native.lanes import conj, full, load


@subroutine
def _levinson(column: ndarray, right: ndarray, filters: ndarray, solution: ndarray) -> None:
    """Solve T m = right, where T is Hermitian Toeplitz with the given first column.

    `filters` is room for the prediction-error filter, and `power` is the power of its error.
    """
    zero, power = full(0, column), column[0].real
    filters[0], solution[0] = full(1, column), right[0] / power
    for n in range(1, len(column)):
        leak = fitted = zero
        for j in range(n):
            leak += column[n - j] * filters[j]
            fitted += column[n - j] * solution[j]
        reflection = -leak / power
        power *= 1 - (reflection * conj(reflection)).real
        step = (right[n] - fitted) / power
        filters[n] = solution[n] = zero
        for j in range(n // 2 + 1):
            front = filters[j] + reflection * conj(filters[n - j])
            back = filters[n - j] + reflection * conj(filters[j])
            filters[j], filters[n - j] = front, back
            solution[j] += step * conj(back)
            if 2 * j < n:
                solution[n - j] += step * conj(front)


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
    """Solve (L' W^2 L + damping) m = L' W^2 d, which is Guitton's (14).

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
    by_trace = zero_rows(3, len(live) + len(live) % 2, np.complex128)
    to_first, ratios, starts = by_trace[0], by_trace[1], by_trace[2]
    by_slope = zero_rows(4, models.shape[1], np.complex128)
    column, right, filters, model = by_slope[0], by_slope[1], by_slope[2], by_slope[3]
    given = zero_lanes(data.shape[1], np.complex128)
    for block in range(start, stop):
        hertz = block_hertz(f0, df, block)
        for i in range(len(live)):
            to_first[i] = weights[i] ** 2 * conj(phasors(hertz * (g[i] * p0)))
            ratios[i] = conj(phasors(hertz * (g[i] * dp)))
            starts[i] = full(weights[i] ** 2, starts)
        sum_powers(starts, ratios, column)
        column[0] += load(damping, block * LANES)
        for gather in range(len(data)):
            read_block(data[gather], block, given)
            for i in range(len(live)):
                starts[i] = given[live[i]] * to_first[i]
            sum_powers(starts, ratios, right)
            _levinson(column, right, filters, model)
            write_block(model, block, models[gather])
