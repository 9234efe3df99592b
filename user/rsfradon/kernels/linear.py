"""Stacking and spreading by linear interpolation; see `curves` for the arguments."""

from typing import Any

import numpy as np
from numpy import ndarray

from . import TAU_BLOCK
from .compile import helper, kernel
from .curves import CURVES, HALF, ONE, ZERO, has_any, places, tau_block
from .lanes import (
    LANES,
    absolute,
    first_lane,
    floor,
    fma,
    load,
    maximum,
    minimum,
    pick,
    ramp,
    root,
    splat,
    store,
)
from .room import take

_LAST, _MIDDLE = np.float32(TAU_BLOCK - 1), np.float32(TAU_BLOCK // 2)
# Rounding must not carry the last tau of a block to a 17th sample.
_FARTHEST = np.nextafter(np.float32(TAU_BLOCK), ZERO)
# From this time on, a cubic holds a block of a hyperbola to 1e-4, and costs less than its roots.
_CUBIC_FROM = np.float32(150)
# A plan has these columns for 16 traces at a time, and then the cubic's four coefficients.
_FIRST, _LAGS, _TIME, _CUBIC, _PLAN = (LANES * column for column in (0, 1, 2, 3, 7))


@helper
def _plan(taus: tuple[Any, Any], moveout: ndarray, squared: bool, plans: ndarray) -> None:
    """On each trace: the first sample that the block meets, the last lag, and its curve."""
    zero, one, tau = splat(ZERO), splat(ONE), splat(first_lane(taus[0]))
    for k in range(0, len(moveout), LANES):
        at, q = k // LANES * _PLAN, load(moveout, k)
        start, time, slope, bend, twist = tau + q, tau + q + splat(_MIDDLE), one, zero, zero
        drift = zero
        if squared:
            middle, start = tau + splat(_MIDDLE), root(fma(tau, tau, q))
            time = root(fma(middle, middle, q))
            inverse = one / time
            slope, drift = middle * inverse, one - tau / maximum(start, splat(np.float32(1e-20)))
            bend = q * inverse * inverse * inverse * splat(HALF)
            twist = zero - bend * slope * inverse
        first = floor(start + taus[1])
        store(plans, at + _FIRST, first)
        store(plans, at + _LAGS, one - floor(zero - drift * splat(_LAST)))
        store(plans, at + _TIME, time if first_lane(tau) else zero)
        store(plans, at + _CUBIC, (time - first) + taus[1])
        store(plans, at + _CUBIC + LANES, slope)
        store(plans, at + _CUBIC + 2 * LANES, bend)
        store(plans, at + _CUBIC + 3 * LANES, twist)


@helper
def _read(plans: ndarray, at: int) -> Any:
    return plans[np.uint64(at)]


@helper
def _ahead(plans: ndarray, at: int, taus: tuple[Any, Any], moveout: float, squared: bool) -> Any:
    """The block's places on one trace, from the first sample."""
    if squared and _read(plans, at + _TIME) < _CUBIC_FROM:
        ahead = places(taus, moveout, squared) - splat(_read(plans, at + _FIRST))
    else:
        step, ahead = (
            ramp(np.float32) - splat(_MIDDLE),
            splat(_read(plans, at + _CUBIC + 3 * LANES)),
        )
        for power in (2, 1, 0):
            ahead = fma(ahead, step, splat(_read(plans, at + _CUBIC + power * LANES)))
    return minimum(absolute(ahead), splat(_FARTHEST))


@helper
def _spread(data: ndarray, met: ndarray, aheads: ndarray, values: ndarray, sums: ndarray) -> None:
    """Each row of `met` is a first sample and a last lag. `aheads` and `values` start at slot 1.

    Scattered writes are slow, so 16 samples collect from the taus at one lag after another.
    Their weights, 1 - distance, go in two parts, since the first is the same for all traces.
    """
    lanes, one, running = ramp(np.float32), splat(ONE), splat(ZERO)
    for lag in range(LANES):
        running = running + load(values, lag)
        store(sums, lag * LANES, running)
    for i in range(len(met)):
        j, last, lost = met[i, 0], met[i, 1], splat(ZERO)
        for lag in (0, 1):
            distance = absolute(load(aheads, i * LANES + lag) - lanes)
            lost = fma(minimum(distance, one), load(values, lag), lost)
        while lag < last:
            lag += 1
            distance = absolute(load(aheads, i * LANES + lag) - lanes)
            lost = fma(minimum(distance, one), load(values, lag), lost)
        store(data, j, load(data, j) + (load(sums, last * LANES) - lost))


@kernel("f4:2 f4:2 " + CURVES)
def apply(
    room: ndarray,
    model: ndarray,
    data: ndarray,
    moveout: ndarray,
    squared: bool,
    origin: float,
    occupied: ndarray,
    traces: ndarray,
    margin: int,
    adjoint: bool,
    start: int,
    stop: int,
) -> None:
    nt, width = model.shape[1] - LANES, data.shape[1]
    plans = take(room, moveout.shape[1] // LANES * _PLAN, np.float32)
    aheads, met = (
        take(room, (len(traces) + 2) * LANES, np.float32),
        take(room, (len(traces), 2), np.int64),
    )
    values, sums = take(room, 2 * LANES, np.float32), take(room, LANES * LANES, np.float32)
    earliest, latest = np.float32(margin - LANES - 1), np.float32(margin + nt)
    for block in range(occupied.shape[1]):
        taus, counted = tau_block(block * TAU_BLOCK, nt, squared, origin, margin)
        for p in range(start, stop):
            own, count, stack = p * model.shape[1] + block * TAU_BLOCK, np.uint64(0), splat(ZERO)
            if not occupied[p, block] or not (adjoint or has_any(load(model, own) * counted)):
                continue
            row = moveout[p]
            _plan(taus, row, squared, plans)
            for k in range(len(traces)):
                at = (k >> 4) * _PLAN + (k & 15)
                first = _read(plans, at + _FIRST)
                if not earliest <= first < latest:
                    continue
                ahead, j = (
                    _ahead(plans, at, taus, row[k], squared),
                    traces[k] * width + np.int64(first),
                )
                if adjoint:
                    before, after = pick(load(data, j), ahead), pick(load(data, j + 1), ahead)
                    stack = stack + fma(ahead - floor(ahead), after - before, before)
                else:
                    store(aheads, count * np.uint64(LANES) + np.uint64(1), ahead)
                    met[count, 0], met[count, 1] = j, np.int64(_read(plans, at + _LAGS))
                    count += np.uint64(1)
            if adjoint:
                store(model, own, fma(stack, counted, load(model, own)))
            else:
                store(values, 1, load(model, own) * counted)
                _spread(data, met[:count], aheads, values, sums)
