"""The sums of `shift` where nothing is cut off, by a non-uniform FFT over p.

The model, divided by the spectrum of a Kaiser-Bessel bell, is transformed to a grid of angles.
Each trace then lies among those angles, and is interpolated with the bell. The frequencies of
a block share a window of the grid, which is widened to hold all their bells.

For each block, `cells` has the first cell of each trace's window. `table` has, trace after trace,
the real and the imaginary lanes of its phase, and then `widths[trace]` lanes of its bell.
"""

import math

import numpy as np
from numpy import ndarray

from . import BELL_CELLS, BELL_SHAPE, LANES
from .blocks import block_hertz, phasors, polynomial, read_block, write_block
from .fft import complex_fft
from .native.declaring import fill, helper, kernel, zero_lanes
from .native.lanes import astype, conj, full, maximum
from .native.lanes_array import as_lanes

# This is I0's series in 1 - u^2, less its 1, which is a millionth of the peak.
_BELL = np.array([0.0] + [(BELL_SHAPE**k / 2**k / math.factorial(k)) ** 2 for k in range(1, 22)])


@kernel("f8:1 f8 f8 f8 f8 i8 i8:1 i4:2 f4:2")
def tabulate(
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
    """Fill in the tables of the non-uniform FFT.

    Parameters
    ----------
    g : ndarray, shape (nx,)
        The positions of the traces on the curve.
    middle : float
        The p that goes to the origin of the grid.
    dp : float
        The step of p.
    f0 : float
        The first frequency.
    df : float
        The step of frequency.
    size : int
        The number of cells of the grid.
    widths : ndarray of int, shape (nx,)
        The number of cells in each trace's window.
    cells : ndarray of int, shape (blocks, nx)
        Output: the first cell of each window.
    table : ndarray, shape (blocks, floats)
        Output: the phases and the windows.
    """
    for block in range(len(cells)):
        hertz, entry = block_hertz(f0, df, block), as_lanes(table[block], np.float32)
        for x in range(len(g)):
            phase = astype(phasors(hertz * (g[x] * middle)), np.complex64)
            entry[0], entry[1] = phase.real, phase.imag
            places = hertz * (g[x] * dp * size)
            first = np.ceil(min(places[0], places[LANES - 1]) - BELL_CELLS / 2)
            cells[block, x] = np.int64(first) % size
            for k in range(widths[x]):
                u = (astype(places - first, np.float32) - k) * (2 / BELL_CELLS)
                entry[2 + k] = polynomial(_BELL, maximum(1 - u * u, 0))
            entry = entry[2 + widths[x] :]


@helper
def _cell(row: int, size: int) -> int:
    """Return the cell of a row that is counted from the middle one. Earlier rows wrap around."""
    return row + size if row < 0 else row


@helper
def _interpolate(
    grid: ndarray, order: ndarray, cells: ndarray, entry: ndarray, widths: ndarray, traces: ndarray
) -> None:
    """Read each trace off a transformed grid, whose cells lie in this `order`."""
    for x in range(len(widths)):
        cell, value = int(cells[x]), full(0, grid)
        for k in range(widths[x]):
            value += grid[order[cell]] * entry[2 + k]
            cell = cell + 1 if cell + 1 < len(grid) else 0
        traces[x] = value * complex(entry[0], entry[1])
        entry = entry[2 + widths[x] :]


@helper
def _spread(
    traces: ndarray, cells: ndarray, entry: ndarray, widths: ndarray, grid: ndarray
) -> None:
    """Add the conjugate of each trace to the grid, so that the same FFT serves the adjoint."""
    for x in range(len(widths)):
        cell, value = int(cells[x]), conj(traces[x]) * complex(entry[0], entry[1])
        for k in range(widths[x]):
            grid[cell] += value * entry[2 + k]
            cell = cell + 1 if cell + 1 < len(grid) else 0
        entry = entry[2 + widths[x] :]


@kernel("c8:3 c8:3 i4:2 f4:2 i8:1 f4:1 i8:2 i8:1 c8:1 b1 i8")
def apply(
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

    Parameters
    ----------
    model : ndarray of complex, shape (gathers, np, nf)
        The input, or with `adjoint` the output.
    data : ndarray of complex, shape (gathers, nx, nf)
        The output, or with `adjoint` the input.
    cells : ndarray
        As `tabulate` has made it.
    table : ndarray
        As `tabulate` has made it.
    widths : ndarray
        As for `tabulate`.
    gains : ndarray, shape (np,)
        One over the spectrum of the window.
    stages : ndarray
        A part of the FFT plan; see `fft_plan`.
    order : ndarray
        A part of the FFT plan.
    turns : ndarray
        A part of the FFT plan.
    adjoint : bool
        Whether to apply the adjoint.
    start : int
        The block of frequencies at which the tables begin.
    """
    m, d = zero_lanes(len(gains), np.complex64), zero_lanes(len(widths), np.complex64)
    grid, middle = zero_lanes(len(turns) // 2, np.complex64), len(gains) // 2
    for gather in range(len(model)):
        for block in range(len(cells)):
            entries = as_lanes(table[block], np.float32)
            fill(grid, full(0, grid))
            if adjoint:
                read_block(data[gather], start + block, d)
                _spread(d, cells[block], entries, widths, grid)
                complex_fft(grid, stages, turns)
                for j in range(len(m)):
                    m[j] = conj(grid[order[_cell(j - middle, len(grid))]]) * gains[j]
                write_block(m, start + block, model[gather])
            else:
                read_block(model[gather], start + block, m)
                for j in range(len(m)):
                    grid[_cell(j - middle, len(grid))] = m[j] * gains[j]
                complex_fft(grid, stages, turns)
                _interpolate(grid, order, cells[block], entries, widths, d)
                write_block(d, start + block, data[gather])
