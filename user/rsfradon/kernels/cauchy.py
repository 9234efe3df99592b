"""Damped least squares in the space of the traces, by Schur's recursion, 16 frequencies at a time.

About the middle of the p axis, L L' is the real kernel sin(np (a_i - a_k)) / sin(a_i - a_k). Off
its diagonal that is (u_i v_k - v_i u_k) / (t_i - t_k), with t = tan(a), and elimination keeps this
form. So a Cholesky factor costs nx^2 steps, in real numbers. The t must be finite and distinct.
"""

from typing import Any

import numpy as np
from numpy import ndarray

from .compile import clear, helper, kernel, subroutine
from .complex_lanes import (
    PAIR,
    conjugate,
    get,
    in_kind,
    pack,
    phasors,
    put,
    scaled,
    scaled_plus,
    times,
    unpack,
)
from .lanes import LANES, fma, load, negative, ramp, root, splat, store
from .room import take
from .toeplitz import SOLVER

# A trace's pairs: (u, v), (t, the diagonal) and the data. In a pivot, all but t are divided by
# the root of the diagonal, and that holds the divisor's inverse.
Row = tuple[Any, ...]
_WAVE = 3 * PAIR


@helper
def _row(rows: ndarray, i: int) -> Row:
    row: Row = get(rows, 3 * i) + get(rows, 3 * i + 1) + get(rows, 3 * i + 2)
    return row


@helper
def _put_pivot(rows: ndarray, i: int, row: Row) -> None:
    inverse = splat(1.0) / root(row[3])
    put(rows, 3 * i, scaled((row[0], row[1]), inverse))
    put(rows, 3 * i + 1, (row[2], inverse))
    put(rows, 3 * i + 2, scaled((row[4], row[5]), inverse))


@helper
def _eliminated(row: Row, pivot: Row, nearness: Any, factor: ndarray, at: int) -> Row:
    """`factor` gets minus the entry of the Cholesky factor."""
    u, v, t, diagonal, real, imaginary = row
    less = fma(v, pivot[0], negative(u * pivot[1])) * nearness
    store(factor, at * LANES, less)
    u, v, diagonal = (
        fma(less, pivot[0], u),
        fma(less, pivot[1], v),
        fma(negative(less), less, diagonal),
    )
    return u, v, t, diagonal, fma(less, pivot[4], real), fma(less, pivot[5], imaginary)


@subroutine
def _solve_rows(rows: ndarray, count: int, factor: ndarray, solution: ndarray) -> None:
    """Rows go in twos, which share a division."""
    one = splat(1.0)
    for i in range(0, count, 2):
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
    for i in range(count):
        put(solution, i, get(rows, 3 * i + 2))
    for i in range(count - 2, -1, -2):
        at, last = i * (i - 1) // 2, scaled(get(solution, i + 1), get(rows, 3 * i + 4)[1])
        known = scaled_plus(last, load(factor, (at + 2 * i) * LANES), get(solution, i))
        known = scaled(known, get(rows, 3 * i + 1)[1])
        put(solution, i, known)
        put(solution, i + 1, last)
        for k in range(i):
            a, b = load(factor, (at + k) * LANES), load(factor, (at + i + k) * LANES)
            put(solution, k, scaled_plus(last, b, scaled_plus(known, a, get(solution, k))))


@helper
def _four(waves: ndarray, at: int) -> Row:
    return (
        load(waves, at),
        load(waves, at + _WAVE),
        load(waves, at + 2 * _WAVE),
        load(waves, at + 3 * _WAVE),
    )


@helper
def _next(sums: ndarray, j: int, now: Row, before: Row, twice: Row) -> Row:
    store(sums, j, load(sums, j) + ((now[0] + now[1]) + (now[2] + now[3])))
    return (
        fma(twice[0], now[0], negative(before[0])),
        fma(twice[1], now[1], negative(before[1])),
        fma(twice[2], now[2], negative(before[2])),
        fma(twice[3], now[3], negative(before[3])),
    )


@subroutine
def _add_waves(waves: ndarray, count: int, sums: ndarray) -> None:
    """Each wave is three pairs: its first value, the one before, and twice its angle's cosine.

    Real and imaginary parts follow Chebyshev's recurrence apart. Two steps at a time need no
    copies, which are slow on processors with few registers.
    """
    for turn in range(count // 2):
        part = turn % 2 * LANES
        at = turn // 2 * 4 * _WAVE + part
        even, odd, twice = _four(waves, at), _four(waves, at + PAIR), _four(waves, at + 2 * PAIR)
        for j in range(part, len(sums), 2 * PAIR):
            odd = _next(sums, j, even, odd, twice)
            even = _next(sums, j + PAIR, odd, even, twice)


@kernel(SOLVER)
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
    """The same as `toeplitz.solve`."""
    slopes, live = len(model), take(room, len(g), np.int64)
    count, low, high = 0, np.inf, -np.inf
    for x in range(len(g)):
        if weights[x]:
            live[count], count, low, high = x, count + 1, min(low, g[x]), max(high, g[x])
    size, zero = -(-count // 4) * 4, splat(0.0)
    rows, waves = take(room, 3 * size * PAIR, np.float64), take(room, 3 * size * PAIR, np.float64)
    factor, dual = (
        take(room, (size * size // 4) * PAIR, np.float64),
        take(room, size * PAIR, np.float64),
    )
    sums, single = (
        take(room, (slopes + slopes % 2) * PAIR, np.float64),
        take(room, max(slopes, len(g)) * PAIR, np.float32),
    )
    for block in range(start, stop):
        hertz = splat(f0) + splat(df) * (splat(float(block * LANES)) + ramp(np.float64))
        to_middle = phasors(hertz * splat(-dp * (low + high) / 4))
        pack(data, block, single)
        for i in range(count):
            w, turns = splat(weights[live[i]]), hertz * splat(g[live[i]])
            half, whole = phasors(turns * splat(dp / 2)), phasors(turns * splat(dp * slopes / 2))
            centre = phasors(turns * splat(-p0 - dp * (slopes - 1) / 2))
            cosine, sine = times(half, to_middle)
            diagonal = fma(w * w, splat(float(slopes)), load(damping, block * LANES))
            put(rows, 3 * i, scaled((whole[1], whole[0]), w / cosine))
            put(rows, 3 * i + 1, (sine / cosine, diagonal))
            given = in_kind(get(single, live[i]), np.float64)
            put(rows, 3 * i + 2, scaled(times(given, centre), w))
            put(waves, 3 * i, scaled(times(whole, conjugate(half)), w))
            put(waves, 3 * i + 1, scaled(times(whole, half), w))
            twice = splat(2.0) * times(half, half)[0]
            put(waves, 3 * i + 2, (twice, twice))
        for i in range(count, size):
            # Padding lies far from all else, and touches nothing.
            _put_pivot(rows, i, (zero, zero, splat(1e9 * i), splat(1.0), zero, zero))
        _solve_rows(rows, size, factor, dual)
        for slot in range(2 * count):
            at = slot // 2 * 3 + slot % 2
            put(waves, at, times(get(waves, at), get(dual, slot // 2)))
        clear(sums)
        _add_waves(waves, size, sums)
        for j in range(slopes):
            put(single, j, in_kind(get(sums, j), np.float32))
        unpack(single, block, model)
