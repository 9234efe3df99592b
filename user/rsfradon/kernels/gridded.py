"""The sums of `shift` where nothing is cut off, by a non-uniform FFT over p.

The model, divided by the spectrum of a Kaiser-Bessel bell, is transformed to a grid of angles.
Each trace then lies among those angles, and is interpolated with the bell. The 16 frequencies of
a block share a window of the grid, which is widened to hold all their bells.

For each block, `cells` has the first cell of each trace's window, and `table` has each trace's
phase, as a pair, followed by `widths[trace]` weights.
"""

import math

import numpy as np
from numpy import ndarray

from . import BELL_CELLS, BELL_SHAPE
from .fft import complex_fft
from .native.complex_lanes import (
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
from .native.declaring import clear, kernel, take
from .native.lanes import LANES, as_kind, load, maximum, polynomial, ramp, splat, store

# I0's series in 1 - u^2, less its 1, which is a millionth of the peak.
_BELL = polynomial([0.0] + [(BELL_SHAPE**k / 2**k / math.factorial(k)) ** 2 for k in range(1, 22)])


@kernel("f8:1 f8 f8 f8 f8 i8 i8:1 i4:2 f4:2")
def tabulate(
    room: ndarray,
    g: ndarray,
    middle: float,
    dp: float,
    f0: float,
    df: float,
    size: int,
    widths: ndarray,
    cells: ndarray,
    table: ndarray,
) -> None:
    """Fill in the bell's tables.

    `middle` is the p that goes to the origin of a grid of `size` cells.
    """
    zero, one, step = splat(np.float32(0)), splat(np.float32(1)), np.float32(2 / BELL_CELLS)
    for block in range(len(cells)):
        lowest, at = f0 + df * block * LANES, block * table.shape[1]
        hertz = splat(lowest) + splat(df) * ramp(np.float64)
        for x in range(len(g)):
            phase = in_kind(phasors(hertz * splat(g[x] * middle)), np.float32)
            store(table, at, phase[0])
            store(table, at + LANES, phase[1])
            rate = g[x] * dp * size
            first = np.ceil(min(rate * lowest, rate * (lowest + (LANES - 1) * df)) - BELL_CELLS / 2)
            cells[block, x] = np.int64(first) % size
            ahead = as_kind(hertz * splat(rate) - splat(first), np.float32)
            for k in range(widths[x]):
                u = (ahead - splat(np.float32(k))) * splat(step)
                store(table, at + (2 + k) * LANES, _BELL(maximum(one - u * u, zero)))
            at += (2 + widths[x]) * LANES


@kernel("f4:3 f4:3 i4:2 f4:2 i8:1 f4:1 i8:2 i8:1 c8:1 b1 i8")
def apply(
    room: ndarray,
    model: ndarray,
    data: ndarray,
    cells: ndarray,
    table: ndarray,
    widths: ndarray,
    gains: ndarray,
    stages: ndarray,
    order: ndarray,
    turns: ndarray,
    adjoint: bool,
    start: int,
) -> None:
    """Apply L or its adjoint by gridding.

    `gains` undo the bell, and an FFT plan follows them. The tables begin at block `start`.
    """
    slopes, traces, size = len(gains), len(widths), len(turns) // 2
    rows = take(room, max(slopes, traces) * PAIR, np.float32)
    grid = take(room, size * PAIR, np.float32)
    zero, middle = splat(np.float32(0)), slopes // 2
    for turn in range(len(model) * len(cells)):
        gather, block = divmod(turn, len(cells))
        pack(data[gather] if adjoint else model[gather], start + block, rows)
        clear(grid)
        if not adjoint:
            for j in range(slopes):
                put(grid, j - middle + size * (j < middle), scaled(get(rows, j), splat(gains[j])))
            complex_fft(grid, stages, turns)
        at = block * table.shape[1]
        for x in range(traces):
            phase, cell = (load(table, at), load(table, at + LANES)), int(cells[block, x])
            if adjoint:
                # This is worked out in conjugates, so that the same FFT serves.
                value = times(conjugate(get(rows, x)), phase)
                for k in range(widths[x]):
                    weight = load(table, at + (2 + k) * LANES)
                    put(grid, cell, scaled_plus(value, weight, get(grid, cell)))
                    cell = cell + 1 if cell + 1 < size else 0
            else:
                value = zero, zero
                for k in range(widths[x]):
                    weight = load(table, at + (2 + k) * LANES)
                    value = scaled_plus(get(grid, order[np.uint64(cell)]), weight, value)
                    cell = cell + 1 if cell + 1 < size else 0
                put(rows, x, times(value, phase))
            at += (2 + widths[x]) * LANES
        if adjoint:
            complex_fft(grid, stages, turns)
            for j in range(slopes):
                found = get(grid, order[j - middle + size * (j < middle)])
                put(rows, j, scaled(conjugate(found), splat(gains[j])))
        unpack(rows, start + block, model[gather] if adjoint else data[gather])
