"""Stacking and spreading by linear interpolation; see `curves` for the arguments."""

import numpy as np
from numpy import ndarray

from . import TAU_BLOCK
from .curves import CURVES, HALF, ONE, ZERO, has_any, places, tau_block
from .native.declaring import helper, kernel, take
from .native.lanes import (
    LANES,
    Vector,
    absolute,
    as_kind,
    first_lane,
    floor,
    fma,
    keep_within,
    load,
    maximum,
    minimum,
    pick,
    ramp,
    root,
    splat,
    store,
)

_LAST, _MIDDLE = np.float32(TAU_BLOCK - 1), np.float32(TAU_BLOCK // 2)
# Rounding must not carry the last tau of a block to a 17th sample.
_FARTHEST = np.nextafter(np.float32(TAU_BLOCK), ZERO)
# From this time on, a cubic holds a block of a hyperbola to 1e-4, and costs less than its roots.
_CUBIC_FROM = np.float32(150)
# For 16 traces at a time, `cubics` has four coefficients. `plans`, in step with it, has the first
# sample met, or zero for none; the last lag; and whether the cubic holds.
_LAG, _HOLDS, _GROUP = LANES, 2 * LANES, 4 * LANES


@helper
def _plan(
    taus: tuple[Vector, Vector],
    moveout: ndarray,
    squared: bool,
    met: tuple[int, int],
    cubics: ndarray,
    plans: ndarray,
) -> None:
    """Plan a block's work.

    `met` are the least and the greatest first sample with which it meets a trace.
    """
    zero, one, tau = splat(ZERO), splat(ONE), splat(first_lane(taus[0]))
    for k in range(0, len(moveout), LANES):
        at, q = k // LANES * _GROUP, load(moveout, k)
        start, time, slope, bend, twist = tau + q, tau + q + splat(_MIDDLE), one, zero, zero
        drift, holds = zero, one
        if squared:
            middle, start = tau + splat(_MIDDLE), root(fma(tau, tau, q))
            time = root(fma(middle, middle, q))
            inverse = one / time
            slope, drift = middle * inverse, one - tau / maximum(start, splat(np.float32(1e-20)))
            bend = q * inverse * inverse * inverse * splat(HALF)
            twist = zero - bend * slope * inverse
            holds = keep_within(one, splat(_CUBIC_FROM), time) if first_lane(tau) else zero
        first = floor(start + taus[1])
        store(cubics, at, (time - first) + taus[1])
        store(cubics, at + LANES, slope)
        store(cubics, at + 2 * LANES, bend)
        store(cubics, at + 3 * LANES, twist)
        first = keep_within(keep_within(first, splat(met[0]), first), first, splat(met[1]))
        store(plans, at, as_kind(first, np.int32))
        store(plans, at + _LAG, as_kind(one - floor(zero - drift * splat(_LAST)), np.int32))
        store(plans, at + _HOLDS, as_kind(holds, np.int32))


@helper
def _read(values: ndarray, at: int) -> Vector:
    return values[np.uint64(at)]


@helper
def _cubic(cubics: ndarray, at: int) -> Vector:
    step, value = ramp(np.float32) - splat(_MIDDLE), splat(_read(cubics, at + 3 * LANES))
    for power in (2, 1, 0):
        value = fma(value, step, splat(_read(cubics, at + power * LANES)))
    return value


@helper
def _tabulate(block: tuple[ndarray, ...], lagged: ndarray) -> None:
    """Tabulate for each lag the taus that 16 samples look at, their values, and the sum of those so
    far.
    """
    zero, sums = splat(ZERO), splat(ZERO)
    for lag in range(LANES):
        taus = ramp(np.float32) + splat(np.float32(lag - 1))
        values = keep_within(keep_within(pick(block, taus), zero, taus), taus, splat(_LAST))
        sums = sums + values
        store(lagged, 3 * lag * LANES, taus)
        store(lagged, (3 * lag + 1) * LANES, values)
        store(lagged, (3 * lag + 2) * LANES, sums)


@helper
def _lost(ahead: Vector, taus: Vector, values: Vector, lost: Vector) -> Vector:
    distance = absolute(pick(ahead, taus) - ramp(np.float32))
    return fma(minimum(distance, splat(ONE)), values, lost)


@helper
def _spread(ahead: Vector, lagged: ndarray, last: int) -> Vector:
    """Spread a row over a trace.

    Scattered writes are slow, so 16 samples collect from the taus at one lag after another.

    Their weights, 1 - distance, go in two parts, since the first is the same for all traces.
    """
    lanes, one = ramp(np.float32), splat(ONE)
    lost = _lost(ahead, lanes - one, load(lagged, LANES), splat(ZERO))
    lost = fma(minimum(absolute(ahead - lanes), one), load(lagged, 4 * LANES), lost)
    lost, at = _lost(ahead, lanes + one, load(lagged, 7 * LANES), lost), 6 * LANES
    while at < 3 * LANES * last:
        at += 3 * LANES
        lost = _lost(ahead, load(lagged, at), load(lagged, at + LANES), lost)
    return load(lagged, at + 2 * LANES) - lost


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
    cubics = take(room, moveout.shape[1] // LANES * _GROUP, np.float32)
    plans = take(room, len(cubics), np.int32)
    lagged = take(room, 3 * LANES * LANES, np.float32)
    met = np.float32(margin - LANES - 1), np.float32(margin + nt - 1)
    for block in range(occupied.shape[1]):
        taus, counted = tau_block(block * TAU_BLOCK, nt, squared, origin, margin)
        for p in range(start, stop):
            own, stack = p * model.shape[1] + block * TAU_BLOCK, splat(ZERO)
            if not occupied[p, block] or not (adjoint or has_any(load(model, own) * counted)):
                continue
            row = moveout[p]
            _plan(taus, row, squared, met, cubics, plans)
            if not adjoint:
                _tabulate(load(model, own) * counted, lagged)
            for k in range(len(traces)):
                at = (k >> 4) * _GROUP + (k & 15)
                first = _read(plans, at)
                if first == 0:
                    continue
                if _read(plans, at + _HOLDS):
                    ahead = _cubic(cubics, at)
                else:
                    ahead = places(taus, row[k], squared) - splat(np.float32(first))
                ahead, j = minimum(absolute(ahead), splat(_FARTHEST)), traces[k] * width + first
                if adjoint:
                    before, after = pick(load(data, j), ahead), pick(load(data, j + 1), ahead)
                    stack = stack + fma(ahead - floor(ahead), after - before, before)
                else:
                    spread = _spread(ahead, lagged, _read(plans, at + _LAG))
                    store(data, j, load(data, j) + spread)
            if adjoint:
                store(model, own, fma(stack, counted, load(model, own)))
