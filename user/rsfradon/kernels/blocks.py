"""What the kernels share that work on a block of frequencies at a time, one in each lane."""

import math

import numpy as np
from numpy import ndarray

from . import LANES
from .native.declaring import fill, helper, subroutine
from .native.lanes import Vector, astype, floor, full, lane_numbers, load, store, where

# Taylor's series of cos(pi x), and of sin(pi x) / x, in powers of x^2.
_COSINE, _SINE = (
    np.array([(-1) ** (n // 2) * math.pi**n / math.factorial(n) for n in range(first, 22, 2)])
    for first in (0, 1)
)


@helper
def polynomial(coefficients: ndarray, x: Vector) -> Vector:
    """Return the polynomial at x. Its coefficients start with the constant."""
    value = full(coefficients[-1], x)
    for power in range(len(coefficients) - 2, -1, -1):
        value = value * x + coefficients[power]
    return value


@subroutine
def phasors(turns: Vector) -> Vector:
    """Return exp(-2 pi i turns), in double precision, by way of half the angle."""
    rest = floor(turns + 0.5) - turns
    half = complex(polynomial(_COSINE, rest * rest), polynomial(_SINE, rest * rest) * rest)
    return half * half


@helper
def block_hertz(f0: float, df: float, block: int) -> Vector:
    """Return the frequencies of a block."""
    return f0 + df * (block * LANES + lane_numbers(np.float64))


@helper
def load_block(row: ndarray, block: int) -> Vector:
    """Return the values of a block, with zeros for those beyond the row's end."""
    first = block * LANES
    if first + LANES <= len(row):
        return load(row, first)
    values = full(0, row)
    for lane in range(len(row) - first):
        values = where(lane_numbers(row) == lane, row[first + lane], values)
    return values


@subroutine
def read_block(rows: ndarray, block: int, lanes: ndarray) -> None:
    """Copy one block of each row to `lanes`, in their precision."""
    for i in range(len(rows)):
        lanes[i] = astype(load_block(rows[i], block), lanes)


@subroutine
def write_block(lanes: ndarray, block: int, rows: ndarray) -> None:
    """Copy `lanes` to one block of each row, as far as the rows reach."""
    first, length = block * LANES, rows.shape[1]
    for i in range(len(rows)):
        values = astype(lanes[i], rows)
        if first + LANES <= length:
            store(rows[i], first, values)
        else:
            for lane in range(length - first):
                rows[i, first + lane] = values[lane]


@subroutine
def sum_powers(starts: ndarray, ratios: ndarray, sums: ndarray) -> None:
    """Set sums[j] to the sum over i of starts[i] ratios[i]^j. The number of i must be even."""
    fill(sums, full(0, sums))
    for i in range(0, len(starts), 2):
        first = starts[i]
        second = starts[i + 1]
        first_ratio = ratios[i]
        second_ratio = ratios[i + 1]
        for j in range(len(sums)):
            sums[j] += first + second
            first, second = first * first_ratio, second * second_ratio
