"""Stacking and spreading along curves in the time domain. Times are in samples.

`moveout` is (traces, slopes). With `squared` the curve is t^2 = tau^2 + moveout,
and otherwise t = tau + moveout. Traces carry `margin` spare samples at both ends.
Each call does rows start..stop of its output, and adds to them.
"""

import numpy as np
from numpy import ndarray

from .compile import helper, kernel
from .lanes import (
    LANES,
    add_pair,
    floor,
    fma,
    keep_within,
    load,
    minimum,
    pick,
    splat,
    store,
    total,
    weave,
)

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
    return int(low), first + int(np.searchsorted(where[first:], np.float32(margin + nt)))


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
    """Linear interpolation, 16 taus at a time. Rows of the model have 16 spare samples."""
    nt = model.shape[1] - LANES
    margin = (data.shape[1] - nt) // 2
    where, one = np.zeros(nt + LANES, np.float32), splat(_ONE)
    index, parts = np.empty(nt + LANES, np.uint32), np.empty(2 * (nt + LANES), np.float32)
    # A sample's share for itself and for the next, side by side: one write for each tau.
    shares = np.zeros(2 * data.shape[1], np.float32)
    for row in range(start, stop):
        for other in range(len(data) if adjoint else len(model)):
            x, p = (other, row) if adjoint else (row, other)
            low, high = _locate(moveout[x, p], squared, origin, margin, where[:nt])
            m = model[p]
            if adjoint:
                # A curve is never steeper than one sample a sample, so 16 taus see 17 samples.
                where[high : high + LANES] = -1
                for i in range(low, high, LANES):
                    first = np.floor(where[i])
                    ahead, j = load(where, i) - splat(first), x * data.shape[1] + np.int32(first)
                    whole = floor(minimum(ahead, splat(np.float32(LANES - 1))))
                    late = ahead - whole
                    value = (one - late) * pick(load(data, j), whole)
                    value = fma(late, pick(load(data, j + 1), whole), value)
                    store(m, i, load(m, i) + keep_within(value, splat(np.float32(0)), ahead))
                continue
            for i in range(low, high, LANES):
                late, value = load(where, i) - floor(load(where, i)), load(m, i)
                front, back = weave((one - late) * value, late * value)
                store(parts, 2 * i, front)
                store(parts, 2 * i + LANES, back)
            for k in range(np.uint64(low), np.uint64(high)):
                index[k] = np.int32(where[k])
            # In strides, since writes to one place in a row stall the processor.
            for first in range(low, low + 8):
                for i in range(first, high, 8):
                    add_pair(shares, index[np.uint64(i)], parts, i)
        if not adjoint:
            data[row] += shares[::2]
            data[row, 1:] += shares[1:-1:2]
            shares[:] = 0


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
