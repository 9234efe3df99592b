"""Real FFTs of 16 rows at once, one in each lane. Lengths are even, with factors 2, 3 and 5.

NumPy's and SciPy's use four lanes and want padded copies, and take four times as long.
A row of 2n samples is n complex numbers, which go through Stockham's algorithm.
`turns` holds exp(-2 pi i k / 2n) for k below 2n.
"""

from typing import Any

import numpy as np
from numpy import ndarray

from .compile import helper, kernel, subroutine
from .complex_lanes import Pair, conjugate, everywhere, get, pairs, plus, put, scaled, times
from .lanes import LANES, load, negative, splat, store, weave


@helper
def _minus(a: Pair, b: Pair) -> Pair:
    return a[0] - b[0], a[1] - b[1]


@helper
def _turned(a: Pair) -> Pair:
    """Times -i."""
    return a[1], negative(a[0])


@helper
def _constant(value: float) -> Any:
    return splat(np.float32(value))


@subroutine
def _stage(x: ndarray, y: ndarray, radix: int, count: int, stride: int, turns: ndarray) -> None:
    gap = count * stride
    for p in range(count):
        step = 2 * p * stride
        w1, w2 = everywhere(turns[step]), everywhere(turns[2 * step])
        w3, w4 = everywhere(turns[min(3, radix - 1) * step]), everywhere(turns[(radix - 1) * step])
        for at in range(p * stride, (p + 1) * stride):
            to = at + (radix - 1) * p * stride
            a, b = get(x, at), get(x, at + gap)
            if radix == 4:
                c, d = get(x, at + 2 * gap), get(x, at + 3 * gap)
                even, odd = plus(a, c), plus(b, d)
                near, far = _minus(a, c), _turned(_minus(b, d))
                put(y, to, plus(even, odd))
                put(y, to + stride, times(plus(near, far), w1))
                put(y, to + 2 * stride, times(_minus(even, odd), w2))
                put(y, to + 3 * stride, times(_minus(near, far), w3))
            elif radix == 3:
                c = get(x, at + 2 * gap)
                near = _minus(a, scaled(plus(b, c), _constant(0.5)))
                far = scaled(_turned(_minus(b, c)), _constant(np.sqrt(0.75)))
                put(y, to, plus(a, plus(b, c)))
                put(y, to + stride, times(plus(near, far), w1))
                put(y, to + 2 * stride, times(_minus(near, far), w2))
            elif radix == 2:
                put(y, to, plus(a, b))
                put(y, to + stride, times(_minus(a, b), w1))
            else:
                c, d, e = get(x, at + 2 * gap), get(x, at + 3 * gap), get(x, at + 4 * gap)
                cos1, cos2 = _constant(np.cos(0.4 * np.pi)), _constant(np.cos(0.8 * np.pi))
                sin1, sin2 = _constant(np.sin(0.4 * np.pi)), _constant(np.sin(0.8 * np.pi))
                outer, inner, u, v = plus(b, e), plus(c, d), _minus(b, e), _minus(c, d)
                near1 = plus(a, plus(scaled(outer, cos1), scaled(inner, cos2)))
                near2 = plus(a, plus(scaled(outer, cos2), scaled(inner, cos1)))
                far1 = _turned(plus(scaled(u, sin1), scaled(v, sin2)))
                far2 = _turned(_minus(scaled(u, sin2), scaled(v, sin1)))
                put(y, to, plus(a, plus(outer, inner)))
                put(y, to + stride, times(plus(near1, far1), w1))
                put(y, to + 2 * stride, times(plus(near2, far2), w2))
                put(y, to + 3 * stride, times(_minus(near2, far2), w3))
                put(y, to + 4 * stride, times(_minus(near1, far1), w4))


@subroutine
def _transposed(source: ndarray, at: int, step: int, target: ndarray, to: int, gap: int) -> None:
    """16 vectors that lie `step` apart become 16 that lie `gap` apart, by four perfect shuffles."""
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
def _exchange(rows: ndarray, first: int, lanes: ndarray, start: int, outward: bool) -> None:
    """Between 16 rows from `first`, and the vectors of `lanes` from number `start`."""
    count, width = min(LANES, len(rows) - first), rows.shape[1]
    flat, whole = rows.reshape(-1), count == LANES and width >= LANES
    for column in range(0, width * whole, LANES):
        column = min(column, width - LANES)
        at, to = first * width + column, (start + column) * LANES
        if outward:
            _transposed(lanes, to, LANES, flat, at, width)
        else:
            _transposed(flat, at, width, lanes, to, LANES)
    for row in range(count * (not whole)):
        for column in range(width):
            if outward:
                rows[first + row, column] = lanes[(start + column) * LANES + row]
            else:
                lanes[(start + column) * LANES + row] = rows[first + row, column]


@kernel("void(f4[:,::1], f4[:,::1], i8, i8, c8[::1], c8[::1], b1)")
def transform(
    traces: ndarray,
    spectra: ndarray,
    start: int,
    first: int,
    gain: ndarray,
    turns: ndarray,
    inverse: bool,
) -> None:
    """Between traces that begin at sample `start`, and their bins from `first` times `gain`.

    Spectra are (real, imaginary, real, ...). The scaling is orthonormal.
    """
    n, bins = len(turns) // 2, len(gain)
    x, y = pairs(n + 1), pairs(n + 1)
    size = np.float32(1 / np.sqrt(2 * n))
    zero, half = _constant(0.0), _constant(0.5)
    for row in range(0, len(traces), LANES):
        # The last block overlaps the one before, so that it is a whole one.
        row = max(0, min(row, len(traces) - LANES))
        if inverse:
            _exchange(spectra, row, y, 2 * first, False)
            for k in range(n + 1):
                value = (zero, zero)
                if first <= k < first + bins:
                    value = scaled(times(get(y, k), everywhere(gain[k - first])), splat(size))
                put(y, k, (value[0], zero) if k == 0 or k == n else value)
            for k in range(n):
                a, b = conjugate(get(y, k)), get(y, n - k)
                put(x, k, plus(plus(a, b), _turned(times(_minus(a, b), everywhere(turns[k])))))
        else:
            for k in range(start):
                store(x, k * LANES, zero)
            for k in range(start + traces.shape[1], 2 * n):
                store(x, k * LANES, zero)
            _exchange(traces, row, x, start, False)
        count, stride = n, 1
        while count > 1:
            radix = 4 if count % 4 == 0 else 2 if count % 2 == 0 else 3 if count % 3 == 0 else 5
            count //= radix
            _stage(x, y, radix, count, stride, turns)
            x, y, stride = y, x, stride * radix
        if inverse:
            for k in range(n):
                put(x, k, conjugate(get(x, k)))
            _exchange(traces, row, x, start, True)
        else:
            put(x, n, get(x, 0))
            for k in range(first, first + bins):
                a, b = get(x, k), conjugate(get(x, n - k))
                value = plus(plus(a, b), _turned(times(_minus(a, b), everywhere(turns[k]))))
                put(y, k, scaled(times(value, everywhere(gain[k - first])), half * splat(size)))
            _exchange(spectra, row, y, 2 * first, True)
