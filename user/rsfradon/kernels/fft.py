"""Real FFTs of several rows at once, one in each lane. Lengths are even, with factors 2, 3 and 5.

NumPy's and SciPy's use four lanes and want padded copies, and take four times as long.
A row of 2n samples is n complex numbers, which are transformed in place, by decimation in
frequency. `fft_plan` explains `stages`, `order` and `turns`. The scaling is orthonormal.
"""

import numpy as np
from numpy import ndarray

from . import LANES
from .native.declaring import aligned_zeros, fill, helper, kernel, spliced, subroutine
from .native.lanes import Vector, conj, full, transpose
from .native.lanes_array import as_lanes

_THIRD, _FIFTH, _TWO_FIFTHS = np.exp(2j * np.pi * np.array([1 / 3, 1 / 5, 2 / 5]))
_SIGNATURE = "f4:2 f4:2 i8 i8 c8:1 i8:2 i8:1 c8:1"


@helper
def _times_minus_i(a: Vector) -> Vector:
    return complex(a.imag, -a.real)


@helper
def _radix_2(x: ndarray, at: int, gap: int, w1: Vector) -> None:
    a, b = x[at], x[at + gap]
    x[at], x[at + gap] = a + b, (a - b) * w1


@helper
def _radix_3(x: ndarray, at: int, gap: int, w1: Vector, w2: Vector) -> None:
    a, b, c = x[at], x[at + gap], x[at + 2 * gap]
    even, odd = a + (b + c) * _THIRD.real, _times_minus_i(b - c) * _THIRD.imag
    x[at], x[at + gap], x[at + 2 * gap] = a + (b + c), (even + odd) * w1, (even - odd) * w2


@helper
def _radix_4(x: ndarray, at: int, gap: int, w1: Vector, w2: Vector, w3: Vector) -> None:
    a, b, c, d = x[at], x[at + gap], x[at + 2 * gap], x[at + 3 * gap]
    even, odd = a - c, _times_minus_i(b - d)
    x[at], x[at + 2 * gap] = (a + c) + (b + d), ((a + c) - (b + d)) * w2
    x[at + gap], x[at + 3 * gap] = (even + odd) * w1, (even - odd) * w3


@helper
def _radix_5(x: ndarray, at: int, gap: int, w1: Vector, w2: Vector, w3: Vector, w4: Vector) -> None:
    a, b, c, d, e = x[at], x[at + gap], x[at + 2 * gap], x[at + 3 * gap], x[at + 4 * gap]
    even1 = a + (b + e) * _FIFTH.real + (c + d) * _TWO_FIFTHS.real
    even2 = a + (b + e) * _TWO_FIFTHS.real + (c + d) * _FIFTH.real
    odd1 = _times_minus_i((b - e) * _FIFTH.imag + (c - d) * _TWO_FIFTHS.imag)
    odd2 = _times_minus_i((b - e) * _TWO_FIFTHS.imag - (c - d) * _FIFTH.imag)
    x[at] = a + (b + e) + (c + d)
    x[at + gap], x[at + 4 * gap] = (even1 + odd1) * w1, (even1 - odd1) * w4
    x[at + 2 * gap], x[at + 3 * gap] = (even2 + odd2) * w2, (even2 - odd2) * w3


@subroutine
def _stage(x: ndarray, radix: int, gap: int, turns: ndarray) -> None:
    """Turn each run of radix * gap values into `radix` runs, whose transforms interleave."""
    rate = len(turns) // (radix * gap)
    for first in range(gap):
        step, at = first * rate, first
        w1, w2 = full(turns[step], x), full(turns[step * min(2, radix - 1)], x)
        w3, w4 = full(turns[step * min(3, radix - 1)], x), full(turns[step * (radix - 1)], x)
        while at < len(x):
            if radix == 4:
                _radix_4(x, at, gap, w1, w2, w3)
            elif radix == 3:
                _radix_3(x, at, gap, w1, w2)
            elif radix == 2:
                _radix_2(x, at, gap, w1)
            else:
                _radix_5(x, at, gap, w1, w2, w3, w4)
            at += radix * gap


@spliced
def complex_fft(x: ndarray, stages: ndarray, turns: ndarray) -> None:
    """Transform in place. Each row of `stages` is a start, a stop, a radix and a gap."""
    for i in range(len(stages)):
        _stage(x[stages[i, 0] : stages[i, 1]], stages[i, 2], stages[i, 3], turns)


@subroutine
def _to_lanes(rows: ndarray, lanes: ndarray) -> None:
    """Copy up to LANES rows, so that rows[i, j] becomes lanes[LANES j + i]."""
    count, width = rows.shape
    whole = width - width % LANES if count == LANES else 0
    for j in range(0, whole, LANES):
        transpose(rows, j, width, lanes, j * LANES, LANES)
    for i in range(count):
        for j in range(whole, width):
            lanes[j * LANES + i] = rows[i, j]


@subroutine
def _to_rows(lanes: ndarray, rows: ndarray) -> None:
    """Undo `_to_lanes`."""
    count, width = rows.shape
    whole = width - width % LANES if count == LANES else 0
    for j in range(0, whole, LANES):
        transpose(lanes, j * LANES, LANES, rows, j, width)
    for i in range(count):
        for j in range(whole, width):
            rows[i, j] = lanes[j * LANES + i]


@spliced
def _block_of(rows: ndarray, first: int) -> ndarray:
    """Return the rows from `first`. The last block overlaps the one before, to be a whole one."""
    return rows[max(0, min(first, len(rows) - LANES)) :][:LANES]


@helper
def _combined(a: Vector, b: Vector, turn: complex) -> Vector:
    """Return twice a bin of the real transform, from two mirrored bins of the complex one."""
    return (a + b) + _times_minus_i((a - b) * turn)


@kernel(_SIGNATURE)
def analyse(
    traces: ndarray,
    spectra: ndarray,
    start: int,
    first: int,
    gain: ndarray,
    stages: ndarray,
    order: ndarray,
    turns: ndarray,
) -> None:
    """Transform real traces to a band of their spectra.

    Parameters
    ----------
    traces : ndarray, shape (rows, nt)
        The input.
    spectra : ndarray, shape (rows, 2 nf)
        The output, as real and imaginary parts in turn.
    start : int
        The sample of the padded FFT at which the traces begin.
    first : int
        The first bin of the band.
    gain : ndarray of complex, shape (nf,)
        A filter that is applied to the band.
    stages : ndarray
        A part of the FFT plan; see `fft_plan`.
    order : ndarray
        A part of the FFT plan.
    turns : ndarray
        A part of the FFT plan.
    """
    n = len(turns) // 2
    samples = aligned_zeros(2 * n * LANES, np.float32)
    bins = aligned_zeros(2 * len(gain) * LANES, np.float32)
    x, y, scale = as_lanes(samples, np.complex64), as_lanes(bins, np.complex64), (8 * n) ** -0.5
    by_time = as_lanes(samples, np.float32)
    for row in range(0, len(traces), LANES):
        fill(by_time[:start], full(0, by_time))
        fill(by_time[start + traces.shape[1] :], full(0, by_time))
        _to_lanes(_block_of(traces, row), samples[start * LANES :])
        complex_fft(x, stages, turns)
        for i in range(len(y)):
            k = first + i
            y[i] = _combined(x[order[k]], conj(x[order[n - k]]), turns[k]) * gain[i] * scale
        _to_rows(bins, _block_of(spectra, row))


@kernel(_SIGNATURE)
def synthesise(
    traces: ndarray,
    spectra: ndarray,
    start: int,
    first: int,
    gain: ndarray,
    stages: ndarray,
    order: ndarray,
    turns: ndarray,
) -> None:
    """Transform a band of spectra back to real traces.

    Conjugates turn the forward FFT round.

    Parameters
    ----------
    traces : ndarray, shape (rows, nt)
        The output.
    spectra : ndarray, shape (rows, 2 nf)
        The input, as real and imaginary parts in turn.
    start : int
        The sample of the padded FFT at which the traces begin.
    first : int
        The first bin of the band.
    gain : ndarray of complex, shape (nf,)
        A filter that is applied to the band.
    stages : ndarray
        A part of the FFT plan; see `fft_plan`.
    order : ndarray
        A part of the FFT plan.
    turns : ndarray
        A part of the FFT plan.
    """
    n = len(turns) // 2
    floats = aligned_zeros(2 * (n + 1) * LANES, np.float32)
    x = as_lanes(aligned_zeros(2 * n * LANES, np.float32), np.complex64)
    y, scale = as_lanes(floats, np.complex64), (2 * n) ** -0.5
    for row in range(0, len(traces), LANES):
        _to_lanes(_block_of(spectra, row), floats[2 * first * LANES :])
        for k in range(n + 1):
            y[k] = y[k] * gain[k - first] * scale if 0 <= k - first < len(gain) else full(0, y)
        y[0], y[n] = complex(y[0].real, 0), complex(y[n].real, 0)
        for k in range(n):
            x[k] = _combined(conj(y[k]), y[n - k], turns[k])
        complex_fft(x, stages, turns)
        for k in range(n):
            y[k] = conj(x[order[k]])
        _to_rows(floats[start * LANES :], _block_of(traces, row))
