"""Real FFTs of 16 rows at once, one in each lane. Lengths are even, with factors 2, 3 and 5.

NumPy's and SciPy's use four lanes and want padded copies, and take four times as long.
A row of 2n samples is n complex numbers, which are transformed in place, by decimation in
frequency. `fft_plan` explains `stages`, `order` and `turns`.
"""

import numpy as np
from numpy import ndarray

from .native.complex_lanes import (
    PAIR,
    Pair,
    conjugate,
    everywhere,
    get,
    minus,
    plus,
    put,
    scaled,
    times,
)
from .native.declaring import helper, kernel, spliced, subroutine, take
from .native.lanes import LANES, Vector, load, negative, splat, store, weave

_SIN_THIRD, _FIFTH, _TWO_FIFTHS = np.sqrt(0.75), np.exp(0.4j * np.pi), np.exp(0.8j * np.pi)


@helper
def _turned(a: Pair) -> Pair:
    """Return the pair times -i."""
    return a[1], negative(a[0])


@helper
def _constant(value: float) -> Vector:
    return splat(np.float32(value))


@subroutine
def _stage(x: ndarray, radix: int, gap: int, turns: ndarray) -> None:
    """Turn each run of radix * gap pairs into `radix` runs, whose transforms interleave."""
    rate, end = len(turns) // (radix * gap), len(x) // PAIR
    for p in range(gap):
        step = np.uint64(p * rate)
        w1, w2 = everywhere(turns[step]), everywhere(turns[step * np.uint64(min(2, radix - 1))])
        w3 = everywhere(turns[step * np.uint64(min(3, radix - 1))])
        w4, at = everywhere(turns[step * np.uint64(radix - 1)]), p
        while at < end:
            a, b = get(x, at), get(x, at + gap)
            if radix == 4:
                c, d = get(x, at + 2 * gap), get(x, at + 3 * gap)
                even, odd = plus(a, c), plus(b, d)
                near, far = minus(a, c), _turned(minus(b, d))
                put(x, at, plus(even, odd))
                put(x, at + gap, times(plus(near, far), w1))
                put(x, at + 2 * gap, times(minus(even, odd), w2))
                put(x, at + 3 * gap, times(minus(near, far), w3))
            elif radix == 3:
                c = get(x, at + 2 * gap)
                near = minus(a, scaled(plus(b, c), _constant(0.5)))
                far = scaled(_turned(minus(b, c)), _constant(_SIN_THIRD))
                put(x, at, plus(a, plus(b, c)))
                put(x, at + gap, times(plus(near, far), w1))
                put(x, at + 2 * gap, times(minus(near, far), w2))
            elif radix == 2:
                put(x, at, plus(a, b))
                put(x, at + gap, times(minus(a, b), w1))
            else:
                c, d, e = get(x, at + 2 * gap), get(x, at + 3 * gap), get(x, at + 4 * gap)
                cos1, cos2 = _constant(_FIFTH.real), _constant(_TWO_FIFTHS.real)
                sin1, sin2 = _constant(_FIFTH.imag), _constant(_TWO_FIFTHS.imag)
                outer, inner, u, v = plus(b, e), plus(c, d), minus(b, e), minus(c, d)
                near1 = plus(a, plus(scaled(outer, cos1), scaled(inner, cos2)))
                near2 = plus(a, plus(scaled(outer, cos2), scaled(inner, cos1)))
                far1 = _turned(plus(scaled(u, sin1), scaled(v, sin2)))
                far2 = _turned(minus(scaled(u, sin2), scaled(v, sin1)))
                put(x, at, plus(a, plus(outer, inner)))
                put(x, at + gap, times(plus(near1, far1), w1))
                put(x, at + 2 * gap, times(plus(near2, far2), w2))
                put(x, at + 3 * gap, times(minus(near2, far2), w3))
                put(x, at + 4 * gap, times(minus(near1, far1), w4))
            at += radix * gap


@spliced
def complex_fft(x: ndarray, stages: ndarray, turns: ndarray) -> None:
    """Transform in place.

    Each row of `stages` is a start and a stop in pairs, a radix and a gap.
    """
    for i in range(len(stages)):
        _stage(x[stages[i, 0] * PAIR : stages[i, 1] * PAIR], stages[i, 2], stages[i, 3], turns)


@subroutine
def _transposed(source: ndarray, at: int, step: int, target: ndarray, to: int, gap: int) -> None:
    """Transpose 16 vectors that lie `step` apart into 16 that lie `gap` apart, by four perfect
    shuffles.
    """
    v = (
        (
            load(source, at),
            load(source, at + step),
            load(source, at + 2 * step),
            load(source, at + 3 * step),
        ),
        (
            load(source, at + 4 * step),
            load(source, at + 5 * step),
            load(source, at + 6 * step),
            load(source, at + 7 * step),
        ),
        (
            load(source, at + 8 * step),
            load(source, at + 9 * step),
            load(source, at + 10 * step),
            load(source, at + 11 * step),
        ),
        (
            load(source, at + 12 * step),
            load(source, at + 13 * step),
            load(source, at + 14 * step),
            load(source, at + 15 * step),
        ),
    )
    for _ in range(4):
        v = (
            weave(v[0][0], v[2][0]) + weave(v[0][1], v[2][1]),
            weave(v[0][2], v[2][2]) + weave(v[0][3], v[2][3]),
            weave(v[1][0], v[3][0]) + weave(v[1][1], v[3][1]),
            weave(v[1][2], v[3][2]) + weave(v[1][3], v[3][3]),
        )
    for i in range(LANES):
        store(target, to + i * gap, v[i // 4][i % 4])


@subroutine
def _exchange(rows: ndarray, lanes: ndarray, start: int, outward: bool) -> None:
    """Move samples between the first 16 rows, and the vectors of `lanes` from number `start`."""
    count, width = min(LANES, len(rows)), rows.shape[1]
    flat, whole = rows[0], count == LANES and width >= LANES
    for column in range(0, width * whole, LANES):
        column = min(column, width - LANES)
        # One call, since each would be compiled for its own constants.
        near, far = (lanes, (start + column) * LANES, np.int64(LANES)), (flat, column, width)
        _transposed(*(near + far if outward else far + near))
    for row in range(count * (not whole)):
        for column in range(width):
            if outward:
                rows[row, column] = lanes[(start + column) * LANES + row]
            else:
                lanes[(start + column) * LANES + row] = rows[row, column]


@subroutine
def _multiply(a: ndarray, b: ndarray, product: ndarray) -> None:
    for row in range(len(product)):
        x, y, z = a[row], b[row], product[row]
        for i in range(np.uint64(len(z))):
            z[i] = x[i] * y[i]


@kernel("f4:2 f4:2 f4:2 i8 i8 c8:1 i8:2 i8:1 c8:1 b1")
def transform(
    room: ndarray,
    traces: ndarray,
    weights: ndarray,
    spectra: ndarray,
    start: int,
    first: int,
    gain: ndarray,
    stages: ndarray,
    order: ndarray,
    turns: ndarray,
    inverse: bool,
) -> None:
    """Transform between traces that begin at sample `start`, and their bins from `first` times
    `gain`.

    The samples are multiplied by `weights`, unless that has no rows.
    Spectra are (real, imaginary, real, ...). The scaling is orthonormal.
    """
    n, bins = len(turns) // 2, len(gain)
    x, y = take(room, (n + 1) * PAIR, np.float32), take(room, (n + 1) * PAIR, np.float32)
    weighted = take(room, (min(LANES, len(weights)), traces.shape[1]), np.float32)
    size = np.float32(1 / np.sqrt(2 * n))
    zero, half = _constant(0.0), _constant(0.5)
    for row in range(0, len(traces), LANES):
        # The last block overlaps the one before, so that it is a whole one.
        row = max(0, min(row, len(traces) - LANES))
        own = traces[row : row + LANES]
        samples = weighted if len(weights) else own
        if inverse:
            _exchange(spectra[row:], y, 2 * first, not inverse)
            for k in range(n + 1):
                value = (zero, zero)
                if first <= k < first + bins:
                    value = scaled(times(get(y, k), everywhere(gain[k - first])), splat(size))
                put(y, k, (value[0], zero) if k == 0 or k == n else value)
            for k in range(n):
                a, b = conjugate(get(y, k)), get(y, n - k)
                put(x, k, plus(plus(a, b), _turned(times(minus(a, b), everywhere(turns[k])))))
        else:
            for k in range(start):
                store(x, k * LANES, zero)
            for k in range(start + traces.shape[1], 2 * n):
                store(x, k * LANES, zero)
            if len(weights):
                _multiply(own, weights[row:], weighted)
            _exchange(samples, x, start, inverse)
        complex_fft(x, stages, turns)
        if inverse:
            for k in range(n):
                put(y, k, conjugate(get(x, order[k])))
            _exchange(samples, y, start, inverse)
            if len(weights):
                _multiply(weighted, weights[row:], own)
        else:
            for k in range(first, first + bins):
                a, b = get(x, order[k]), conjugate(get(x, order[n - k]))
                value = plus(plus(a, b), _turned(times(minus(a, b), everywhere(turns[k]))))
                put(y, k, scaled(times(value, everywhere(gain[k - first])), half * splat(size)))
            _exchange(spectra[row:], y, 2 * first, not inverse)
