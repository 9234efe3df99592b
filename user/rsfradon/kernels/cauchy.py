"""Damped least squares in the space of the traces, by Schur's recursion, 16 frequencies at a time.

About the middle of the p axis, L L' is the real kernel sin(np (a_i - a_k)) / sin(a_i - a_k). With
t = tan(a) that is a Cauchy-like matrix, which `schur` takes. The t must be finite and distinct.
"""

import numpy as np
from numpy import ndarray

from . import schur
from .native.complex_lanes import (
    PAIR,
    block_hertz,
    conjugate,
    get,
    in_kind,
    pack,
    phasors,
    put,
    scaled,
    times,
    unpack,
)
from .native.declaring import clear, helper, kernel, subroutine, take
from .native.lanes import LANES, fma, load, negative, splat, store
from .schur import Row

_WAVE = 3 * PAIR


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
    """Add up waves.

    Each is three pairs: its first value, the one before, and twice its angle's cosine.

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


@kernel("f4:3 f4:3 f8:1 f8:1 f8 f8 f8 f8 f8:1 i8 i8")
def solve(
    room: ndarray,
    data: ndarray,
    models: ndarray,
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
    """Solve the same problem as `toeplitz.solve`, for gathers that share the factor."""
    slopes, live = models.shape[1], take(room, len(g), np.int64)
    count, low, high = 0, np.inf, -np.inf
    for x in range(len(g)):
        if weights[x]:
            live[count], count, low, high = x, count + 1, min(low, g[x]), max(high, g[x])
    size, zero = -(-count // 4) * 4, splat(0.0)
    rows = take(room, 2 * size * PAIR, np.float64)
    factor = take(room, size * size // 2 * LANES, np.float64)
    centres, dual = take(room, size * PAIR, np.float64), take(room, size * PAIR, np.float64)
    starts, waves = take(room, 2 * size * PAIR, np.float64), take(room, size * _WAVE, np.float64)
    sums = take(room, (slopes + slopes % 2) * PAIR, np.float64)
    single = take(room, max(slopes, len(g)) * PAIR, np.float32)
    for block in range(start, stop):
        hertz = block_hertz(f0, df, block)
        to_middle = phasors(hertz * splat(-dp * (low + high) / 4))
        for i in range(count):
            w, turns = splat(weights[live[i]]), hertz * splat(g[live[i]])
            half, whole = phasors(turns * splat(dp / 2)), phasors(turns * splat(dp * slopes / 2))
            put(centres, i, scaled(phasors(turns * splat(-p0 - dp * (slopes - 1) / 2)), w))
            cosine, sine = times(half, to_middle)
            diagonal = fma(w * w, splat(float(slopes)), load(damping, block * LANES))
            put(rows, 2 * i, scaled((whole[1], whole[0]), w / cosine))
            put(rows, 2 * i + 1, (sine / cosine, diagonal))
            put(starts, 2 * i, scaled(times(whole, conjugate(half)), w))
            put(starts, 2 * i + 1, scaled(times(whole, half), w))
            twice = splat(2.0) * times(half, half)[0]
            put(waves, 3 * i + 2, (twice, twice))
        for i in range(count, size):
            # Padding lies far from all else, and touches nothing.
            put(rows, 2 * i, (zero, zero))
            put(rows, 2 * i + 1, (splat(1e9 * i), splat(1.0)))
        schur.factorize(rows, factor)
        for gather in range(len(data)):
            pack(data[gather], block, single)
            clear(dual[count * PAIR :])
            for i in range(count):
                put(dual, i, times(in_kind(get(single, live[i]), np.float64), get(centres, i)))
            schur.forwards(rows, factor, dual)
            schur.backwards(rows, factor, dual)
            for slot in range(2 * count):
                put(waves, slot // 2 * 3 + slot % 2, times(get(starts, slot), get(dual, slot // 2)))
            clear(sums)
            _add_waves(waves, size, sums)
            for j in range(slopes):
                put(single, j, in_kind(get(sums, j), np.float32))
            unpack(single, block, models[gather])
