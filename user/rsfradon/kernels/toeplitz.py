"""Damped least squares by Levinson's recursion, 16 frequencies at a time.

All in double precision: the normal equations square the condition number.
"""

import numpy as np
from numpy import ndarray

from .native.complex_lanes import (
    PAIR,
    block_hertz,
    conjugate,
    get,
    in_kind,
    pack,
    phasors,
    plus,
    put,
    scaled,
    times,
    times_plus,
    unpack,
)
from .native.declaring import clear, kernel, subroutine, take
from .native.lanes import LANES, load, negative, splat, store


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


@kernel("f4:2 f4:2 f8:1 f8:1 f8 f8 f8 f8 f8:1 i8 i8")
def solve(
    room: ndarray,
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
    """Solve (L' W^2 L + damping) m = L' W^2 d for blocks start..stop. `g` is padded to fours."""
    slopes, zero = len(model), splat(0.0)
    column, right = take(room, slopes * PAIR, np.float64), take(room, slopes * PAIR, np.float64)
    filters, solution = take(room, slopes * PAIR, np.float64), take(room, slopes * PAIR, np.float64)
    d, m = take(room, len(g) * PAIR, np.float32), take(room, slopes * PAIR, np.float32)
    for block in range(start, stop):
        back = negative(block_hertz(f0, df, block))
        pack(data, block, d)
        clear(column)
        clear(right)
        store(column, 0, load(damping, block * LANES))
        for x in range(0, len(g), 2):
            t0, t1 = (splat(weights[x] ** 2), zero), (splat(weights[x + 1] ** 2), zero)
            c0, c1 = phasors(back * splat(g[x] * p0)), phasors(back * splat(g[x + 1] * p0))
            z0, z1 = phasors(back * splat(g[x] * dp)), phasors(back * splat(g[x + 1] * dp))
            s0 = scaled(times(in_kind(get(d, x), np.float64), c0), t0[0])
            s1 = scaled(times(in_kind(get(d, x + 1), np.float64), c1), t1[0])
            for j in range(slopes):
                put(column, j, plus(get(column, j), plus(t0, t1)))
                put(right, j, plus(get(right, j), plus(s0, s1)))
                t0, t1, s0, s1 = times(t0, z0), times(t1, z1), times(s0, z0), times(s1, z1)
        _levinson(column, right, filters, solution)
        for j in range(slopes):
            put(m, j, in_kind(get(solution, j), np.float32))
        unpack(m, block, model)
