"""Sixteen complex numbers as a pair (real lanes, imaginary lanes)."""

import math

import numpy as np
from numpy import ndarray

from .declaring import helper, subroutine
from .lanes import (
    LANES,
    Vector,
    as_kind,
    floor,
    fma,
    load,
    negative,
    polynomial,
    ramp,
    splat,
    store,
    unweave,
    weave,
)

Pair = tuple[Vector, Vector]
PAIR = 2 * LANES


_SINE = polynomial(
    [(-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11)]
)
_COSINE = polynomial([(-1) ** k * math.pi ** (2 * k) / math.factorial(2 * k) for k in range(11)])


@subroutine
def phasors(turns: Vector) -> Pair:
    """Return exp(-2 pi i turns), in double precision, by way of half the angle."""
    back = floor(turns + splat(0.5)) - turns
    cosine, sine = _COSINE(back * back), _SINE(back * back) * back
    return (cosine - sine) * (cosine + sine), (cosine + cosine) * sine


@helper
def block_hertz(f0: float, df: float, block: int) -> Vector:
    """Return the frequencies of the block that `pack` takes."""
    return splat(f0) + splat(df) * (splat(float(block * LANES)) + ramp(np.float64))


@helper
def in_kind(a: Pair, kind: type) -> Pair:
    return as_kind(a[0], kind), as_kind(a[1], kind)


@helper
def get(array: ndarray, slot: int) -> Pair:
    return load(array, slot * PAIR), load(array, slot * PAIR + LANES)


@helper
def put(array: ndarray, slot: int, a: Pair) -> None:
    store(array, slot * PAIR, a[0])
    store(array, slot * PAIR + LANES, a[1])


@helper
def entry(panel: ndarray, slot: int, lane: int) -> complex:
    return complex(panel[slot * PAIR + lane], panel[slot * PAIR + LANES + lane])


@helper
def set_entry(panel: ndarray, slot: int, lane: int, value: complex) -> None:
    panel[slot * PAIR + lane], panel[slot * PAIR + LANES + lane] = value.real, value.imag


@helper
def everywhere(value: complex) -> Pair:
    return splat(value.real), splat(value.imag)


@helper
def real_like(array: ndarray, value: float) -> Vector:
    """Return the value in the array's precision."""
    return splat(array.dtype.type(value))


@helper
def complex_like(array: ndarray, value: complex) -> Pair:
    return real_like(array, value.real), real_like(array, value.imag)


@helper
def plus(a: Pair, b: Pair) -> Pair:
    return a[0] + b[0], a[1] + b[1]


@helper
def minus(a: Pair, b: Pair) -> Pair:
    return a[0] - b[0], a[1] - b[1]


@helper
def conjugate(a: Pair) -> Pair:
    return a[0], negative(a[1])


@helper
def scaled(a: Pair, factor: Vector) -> Pair:
    return a[0] * factor, a[1] * factor


@helper
def scaled_plus(a: Pair, factor: Vector, b: Pair) -> Pair:
    return fma(a[0], factor, b[0]), fma(a[1], factor, b[1])


@helper
def times(a: Pair, b: Pair) -> Pair:
    return fma(a[0], b[0], negative(a[1] * b[1])), fma(a[0], b[1], a[1] * b[0])


@helper
def times_plus(a: Pair, b: Pair, c: Pair) -> Pair:
    return fma(a[0], b[0], fma(negative(a[1]), b[1], c[0])), fma(a[0], b[1], fma(a[1], b[0], c[1]))


@subroutine
def pack(rows: ndarray, block: int, packed: ndarray) -> None:
    """Copy one block of 16 frequencies of each row (real, imaginary, real, ...) into pairs."""
    count, width = rows.shape
    start = block * PAIR
    for row in range(count):
        if start + PAIR <= width:
            put(packed, row, unweave(*_get_at(rows, row * width + start)))
        else:
            for i in range(PAIR):
                packed[row * PAIR + i] = rows[row, start + i] if start + i < width else 0
            put(packed, row, unweave(*get(packed, row)))


@subroutine
def unpack(packed: ndarray, block: int, rows: ndarray) -> None:
    count, width = rows.shape
    start = block * PAIR
    for row in range(count):
        woven = weave(*get(packed, row))
        if start + PAIR <= width:
            store(rows, row * width + start, woven[0])
            store(rows, row * width + start + LANES, woven[1])
        else:
            put(packed, row, woven)
            for i in range(width - start):
                rows[row, start + i] = packed[row * PAIR + i]


@helper
def _get_at(array: ndarray, index: int) -> Pair:
    return load(array, index), load(array, index + LANES)
