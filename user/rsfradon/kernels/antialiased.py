"""Damped least squares under the antialiasing cut-off, in the space of the traces.

Each trace keeps one range of p, and the ranges are nested. So an entry of L L' is a geometric
series over the shorter range: a Dirichlet kernel, which costs far less than the sum.

`traces` holds g and the weights w, padded to whole lanes, in order of growing range. At frequency
k, A[i, j] is w[i] exp(-2 pi i f g[i] p[j]) for j from ranges[k, 0, i] up to ranges[k, 1, i].
Matrices are laid out as in `cholesky`.
"""

import numpy as np
from numpy import ndarray

from . import LANES, cholesky
from .blocks import phasors
from .native.declaring import kernel, subroutine, zero_lanes, zero_rows
from .native.lanes import conj, where
from .native.lanes_array import as_lanes, entry

# Below this squared distance of its ratio from 1, a series is summed to first order.
_CLOSE = 1e-14


@subroutine
def _fill_powers(
    traces: ndarray, first: float, step: float, powers: ndarray, ratios: ndarray
) -> None:
    """Fill in A before any cut-off, with one column more, and the ratios along its rows."""
    for block in range(len(powers)):
        g, weights = traces[0, block], traces[1, block]
        powers[block, 0], ratios[block] = weights * phasors(g * first), phasors(g * step)
    for j in range(powers.shape[1] - 1):
        for block in range(len(powers)):
            powers[block, j + 1] = powers[block, j] * ratios[block]


@subroutine
def _fill_normal(powers: ndarray, ratios: ndarray, ranges: ndarray, normal: ndarray) -> None:
    """Fill in the lower triangle of A A'. Column i is summed over the range of trace i."""
    for i in range(normal.shape[1]):
        top, lane, low, high = i // LANES, i % LANES, int(ranges[0, i]), int(ranges[1, i])
        first, past_last = entry(powers[top], low, lane), entry(powers[top], high, lane)
        back = entry(ratios, top, lane).conjugate()
        for block in range(top, len(powers)):
            first_term = powers[block, low] * first.conjugate()
            past_last_term = powers[block, high] * past_last.conjugate()
            gap = 1 - ratios[block] * back
            size, terms = gap.real * gap.real + gap.imag * gap.imag, high - low
            series = (first_term - past_last_term) * conj(gap) * (1 / size)
            to_first_order = first_term * terms * (1 - gap * ((terms - 1) / 2))
            normal[block, i] = where(size > _CLOSE, series, to_first_order)


@subroutine
def _cut_off(powers: ndarray, ranges: ndarray) -> None:
    """Set A to zero outside the range of each trace."""
    for block in range(len(powers)):
        low, high = ranges[0, block], ranges[1, block]
        for j in range(powers.shape[1]):
            powers[block, j] = where((low <= j) & (high > j), powers[block, j], 0)


@kernel("f8:2 f8 f8 f8:1 f8:3 f8:1 c8:2 c8:2")
def solve(
    traces: ndarray,
    p0: float,
    dp: float,
    hertz: ndarray,
    ranges: ndarray,
    damping: ndarray,
    data: ndarray,
    model: ndarray,
) -> None:
    """Solve m = A' (A A' + damping)^-1 d at each frequency, which is Guitton's (15).

    Parameters
    ----------
    traces : ndarray, shape (2, padded nx)
        The positions g and the weights of the traces.
    p0 : float
        The first p.
    dp : float
        The step of p.
    hertz : ndarray, shape (nf,)
        The frequencies.
    ranges : ndarray, shape (nf, 2, padded nx)
        The first and the last-plus-one index of p that each trace keeps.
    damping : ndarray, shape (nf,)
        The number that is added to the diagonal.
    data : ndarray of complex
        The weighted spectra, with a row for each frequency.
    model : ndarray of complex, shape (nf, np)
        The output.
    """
    normal, pivots = cholesky.zero_square(data.shape[1], np.complex128)
    powers = zero_rows(len(normal), model.shape[1] + 1, np.complex128)
    ratios = zero_lanes(len(normal), np.complex128)
    dual = zero_lanes(len(normal), np.complex128)
    for k in range(len(hertz)):
        _fill_powers(as_lanes(traces, np.float64), hertz[k] * p0, hertz[k] * dp, powers, ratios)
        _fill_normal(powers, ratios, ranges[k], normal)
        cholesky.factorize(normal, damping[k], pivots)
        cholesky.set_vector(data[k], dual)
        cholesky.solve(normal, pivots, dual)
        _cut_off(powers, as_lanes(ranges[k], np.float64))
        cholesky.adjoint(powers, dual, model[k])
