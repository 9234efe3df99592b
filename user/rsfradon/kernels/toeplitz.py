"""Damped least squares by Levinson's recursion, 16 frequencies at a time.

All in double precision: the normal equations square the condition number.
"""

import numpy as np
from numpy import ndarray

from .compile import kernel, subroutine
from .complex_lanes import (
    PAIR,
    aligned_zeros,
    conjugate,
    get,
    pack,
    plus,
    put,
    scaled,
    times,
    times_plus,
    unpack,
)
from .lanes import LANES, load, negative, splat, store


@subroutine
def _phasors(turns: ndarray, hertz: ndarray, step: float) -> tuple[ndarray, ndarray]:
    """exp(2 pi i turns f) at a block's frequencies, and the factor to the next block's."""
    start, advance = np.empty(len(turns) * PAIR), np.empty(len(turns) * PAIR)
    for x in range(len(turns)):
        leap = np.exp(2j * np.pi * turns[x] * step * LANES)
        put(advance, x, (splat(leap.real), splat(leap.imag)))
        for lane in range(LANES):
            phasor = np.exp(2j * np.pi * turns[x] * hertz[lane])
            start[x * PAIR + lane], start[x * PAIR + LANES + lane] = phasor.real, phasor.imag
    return start, advance


@subroutine
def _levinson(column: ndarray, right: ndarray, filters: ndarray, solution: ndarray) -> None:
    """Solve T m = right, where T is Hermitian Toeplitz with the given first column."""
    zero, one = splat(0.0), splat(1.0)
    power = get(column, 0)[0]
    put(filters, 0, (one, zero))
    put(solution, 0, scaled(get(right, 0), one / power))
    for n in range(1, len(column) // PAIR):
        leak = fitted = (zero, zero)
        for j in range(n):
            entry = get(column, n - j)
            leak = times_plus(entry, get(filters, j), leak)
            fitted = times_plus(entry, get(solution, j), fitted)
        reflection = scaled(leak, negative(one / power))
        power = power * (one - reflection[0] * reflection[0] - reflection[1] * reflection[1])
        step = scaled(plus(get(right, n), scaled(fitted, negative(one))), one / power)
        put(filters, n, (zero, zero))
        put(solution, n, (zero, zero))
        for j in range(n // 2 + 1):
            front, back = get(filters, j), get(filters, n - j)
            new_front = times_plus(reflection, conjugate(back), front)
            new_back = times_plus(reflection, conjugate(front), back)
            put(filters, j, new_front)
            put(filters, n - j, new_back)
            put(solution, j, times_plus(step, conjugate(new_back), get(solution, j)))
            if 2 * j < n:
                put(solution, n - j, times_plus(step, conjugate(new_front), get(solution, n - j)))


@kernel("void(f8[:,::1], f8[:,::1], f8[::1], f8[::1], f8, f8, f8, f8, f8[::1], i8, i8)")
def solve(
    data: ndarray,
    model: ndarray,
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
    """(L' W L + damping) m = L' W d for blocks start..stop. Traces come in pairs."""
    slopes, traces = len(model), len(data)
    work = aligned_zeros(4, slopes * PAIR, np.float64)
    column, right = work[0], work[1]
    filters, solution = work[2], work[3]
    d, hertz = np.empty(traces * PAIR), f0 + df * (start * LANES + np.arange(LANES))
    c, c_advance = _phasors(g * p0, hertz, df)
    z, z_advance = _phasors(g * dp, hertz, df)
    for block in range(start, stop):
        pack(data, block, d)
        column[:], right[:] = 0, 0
        store(column, 0, load(damping, block * LANES))
        for x in range(0, traces, 2):
            t0, t1 = (splat(weights[x]), splat(0.0)), (splat(weights[x + 1]), splat(0.0))
            s0 = scaled(times(get(d, x), get(c, x)), t0[0])
            s1 = scaled(times(get(d, x + 1), get(c, x + 1)), t1[0])
            z0, z1 = get(z, x), get(z, x + 1)
            for j in range(slopes):
                put(column, j, plus(get(column, j), plus(t0, t1)))
                put(right, j, plus(get(right, j), plus(s0, s1)))
                t0, t1, s0, s1 = times(t0, z0), times(t1, z1), times(s0, z0), times(s1, z1)
        _levinson(column, right, filters, solution)
        unpack(solution, block, model)
        for x in range(traces):
            put(c, x, times(get(c, x), get(c_advance, x)))
            put(z, x, times(get(z, x), get(z_advance, x)))
