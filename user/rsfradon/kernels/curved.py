"""Stacking and spreading along curves in the time domain. Times are in samples.

`moveout` is (traces, slopes). With `squared` the curve is t^2 = tau^2 + moveout,
and otherwise t = tau + moveout. Traces carry `margin` spare samples at both ends.
Each call does rows start..stop of its output, and adds to them.
"""

import numpy as np
from numpy import ndarray

from .compile import helper, kernel
from .lanes import LANES, fma, load, splat, store, total

_CURVES = "f4[:,::1], b1, f4, b1, i8, i8)"
_ONE, _HALF = np.float32(1), np.float32(0.5)


@helper
def _locate(
    moveout: float, squared: bool, origin: float, margin: int, where: ndarray
) -> tuple[int, int]:
    """Fill in the position on the trace of each tau. Return the taus that meet the trace."""
    nt = len(where)
    shift = np.float32(margin) - origin if squared else np.float32(margin) + moveout
    for i in range(nt):
        tau = np.float32(i) + origin
        where[i] = (np.sqrt(fma(tau, tau, moveout)) if squared else np.float32(i)) + shift
    # A squared curve has no negative tau.
    first = min(nt, max(0, int(np.ceil(-origin)))) if squared else 0
    low = first + np.searchsorted(where[first:], np.float32(margin - 1))
    return low, first + np.searchsorted(where[first:], np.float32(margin + nt))


@helper
def _split(where: ndarray, index: ndarray, fraction: ndarray) -> None:
    for i in range(len(where)):
        whole = np.floor(where[i])
        index[i], fraction[i] = np.int32(whole), where[i] - whole


@kernel("void(f4[:,::1], f4[:,::1], " + _CURVES)
def linear(
    model: ndarray,
    data: ndarray,
    moveout: ndarray,
    squared: bool,
    origin: float,
    adjoint: bool,
    start: int,
    stop: int,
) -> None:
    """Linear interpolation, one gather."""
    nt = model.shape[1]
    where, fraction = np.empty(nt, np.float32), np.empty(nt, np.float32)
    index, step = np.empty(nt, np.uint32), np.uint64(1)
    for row in range(start, stop):
        for other in range(len(data) if adjoint else len(model)):
            x, p = (other, row) if adjoint else (row, other)
            low, high = _locate(moveout[x, p], squared, origin, (data.shape[1] - nt) // 2, where)
            _split(where[low:high], index, fraction)
            m, d = model[p, low:high], data[x]
            if adjoint:
                for i in range(len(m)):
                    j, f = np.uint64(index[i]), fraction[i]
                    m[i] = fma(f, d[j + step], fma(_ONE - f, d[j], m[i]))
            else:
                for i in range(len(m)):
                    j, f, value = np.uint64(index[i]), fraction[i], m[i]
                    d[j] = fma(_ONE - f, value, d[j])
                    d[j + step] = fma(f, value, d[j + step])


@kernel("void(f4[:,:,::1], f4[:,:,::1], " + _CURVES)
def linear_lanes(
    model: ndarray,
    data: ndarray,
    moveout: ndarray,
    squared: bool,
    origin: float,
    adjoint: bool,
    start: int,
    stop: int,
) -> None:
    """`linear` for 16 gathers along the last axis, with the same rounding."""
    nt = model.shape[1]
    where, fraction = np.empty(nt, np.float32), np.empty(nt, np.float32)
    index = np.empty(nt, np.uint32)
    # A few output rows at a time stay in cache while each input row passes once.
    for first in range(start, stop, 4):
        for other in range(len(data) if adjoint else len(model)):
            for row in range(first, min(first + 4, stop)):
                x, p = (other, row) if adjoint else (row, other)
                low, high = _locate(moveout[x, p], squared, origin, (len(data[0]) - nt) // 2, where)
                _split(where[low:high], index, fraction)
                trace, at = x * data.shape[1], (p * nt + low) * LANES
                for i in range(high - low):
                    j, k = (trace + index[i]) * LANES, at + i * LANES
                    late, early, m = splat(fraction[i]), splat(_ONE - fraction[i]), load(model, k)
                    if adjoint:
                        m = fma(late, load(data, j + LANES), fma(early, load(data, j), m))
                        store(model, k, m)
                    else:
                        store(data, j, fma(early, m, load(data, j)))
                        store(data, j + LANES, fma(late, m, load(data, j + LANES)))


@kernel("void(f4[:,::1], f4[:,::1], f4[:,::1], f4[::1], i4[:,::1], " + _CURVES)
def sinc(
    model: ndarray,
    data: ndarray,
    steepness: ndarray,
    taps: ndarray,
    levels: ndarray,
    moveout: ndarray,
    squared: bool,
    origin: float,
    adjoint: bool,
    start: int,
    stop: int,
) -> None:
    """Cary's q sinc(q (t - j)) from a table; see operators.sinc_table.

    1 / q is `steepness`, divided by t on a squared curve.
    """
    nt = model.shape[1]
    margin = (data.shape[1] - nt) // 2
    where, fraction = np.empty(nt, np.float32), np.empty(nt, np.float32)
    index, level = np.empty(nt, np.uint32), np.empty(nt, np.uint32)
    last_level = np.float32(len(levels) - 1)
    # Spreading goes in strides, since overlapping writes in a row stall the processor.
    stride = 1 if adjoint else 37
    for row in range(start, stop):
        for other in range(len(data) if adjoint else len(model)):
            x, p = (other, row) if adjoint else (row, other)
            low, high = _locate(moveout[x, p], squared, origin, margin, where)
            seen, m, trace = where[low:high], model[p, low:high], x * data.shape[1]
            _split(seen, index, fraction)
            steep, to_time = steepness[x, p], origin - np.float32(margin)
            for i in range(len(seen)):
                slope = steep / max(seen[i] + to_time, _ONE) if squared else steep
                level[i] = np.int32(min(slope + _HALF, last_level))
            for first in range(stride):
                for i in range(first, len(m), stride):
                    at = np.uint64(i)
                    kind = level[at]
                    width = levels[kind, 1]
                    phase = np.int32(fma(fraction[at], np.float32(levels[kind, 2]), _HALF))
                    tap, j = levels[kind, 0] + phase * width, trace + index[at] + 1 - (width >> 1)
                    if adjoint:
                        product = load(taps, tap) * load(data, j)
                        for k in range(LANES, width, LANES):
                            product = fma(load(taps, tap + k), load(data, j + k), product)
                        m[at] += total(product)
                    else:
                        value = splat(m[at])
                        for k in range(0, width, LANES):
                            store(data, j + k, fma(load(taps, tap + k), value, load(data, j + k)))
