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
    floor,
    fma,
    keep_within,
    load,
    minimum,
    pick,
    splat,
    store,
    total,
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


@helper
def _spread(
    m: ndarray, where: ndarray, low: int, high: int, trace: ndarray, starts: ndarray, ramp: ndarray
) -> None:
    """Add taus low..high to the trace. 16 samples collect theirs, as scattered writes are slow.

    A curve is never steeper than one sample a sample, so if the first sample's taus start
    at i, those of the next start no earlier than i + 1. `starts` has that i for each 16.
    """
    where[high : high + LANES] = -2
    zero, one, first = splat(np.float32(0)), splat(_ONE), np.ceil(where[low])
    j, last = np.int64(first), high - 1
    for i in range(low, high):
        if where[i] >= first:
            break
        trace[j - 1] += m[i] * (first - where[i])
    for block in range((np.int64(where[last]) + 1 - j) // LANES + 1):
        places, collected = splat(first) + load(ramp, 0), load(trace, j)
        first, i = first + np.float32(LANES), min(max(starts[np.uint64(block)], low), last)
        while True:
            ahead = load(where, i) - places
            weight = one + minimum(ahead, zero - ahead)
            collected = collected + keep_within(weight * load(m, i), zero, weight)
            i += 1
            if i == high or where[np.uint64(min(i + LANES - 1, last))] >= first:
                break
        store(trace, j, collected)
        j += LANES


@helper
def _first_taus(time: float, moveout: float, squared: bool, origin: float, starts: ndarray) -> None:
    """The first tau whose curve is later than `time`, than 16 samples after it, and so on."""
    for block in range(len(starts)):
        t = time + np.float32(LANES * block)
        tau = np.sqrt(max(t * t - moveout, np.float32(0))) if squared else t - moveout
        is_reached = not squared or (t >= 0 and t * t >= moveout)
        starts[block] = np.int32(np.floor(tau - origin)) + 1 if is_reached else 0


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
    ramp, starts = np.arange(LANES).astype(np.float32), np.empty(nt // LANES + 2, np.int32)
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
            if low < high:
                before = np.ceil(where[low]) - np.float32(margin + 1) + origin
                _first_taus(before, moveout[x, p], squared, origin, starts)
                _spread(m, where, low, high, data[x], starts, ramp)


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
