"""Stacking and spreading by sinc interpolation; see `curves` for the arguments."""

import numpy as np
from numpy import ndarray

from . import TAU_BLOCK
from .curves import CURVES, HALF, ONE, ZERO, has_any, places, tau_block
from .native.declaring import helper, kernel, take
from .native.lanes import (
    LANES,
    Vector,
    as_kind,
    floor,
    fma,
    keep_within,
    load,
    maximum,
    minimum,
    splat,
    store,
    total,
)


@helper
def _filters(levels: ndarray, kinds: ndarray, found: ndarray) -> tuple[Vector, Vector, Vector]:
    """Fetch by column the rows of `levels` at these 16 places, which only rise or only fall."""
    if np.uint32(kinds[0]) == np.uint32(kinds[LANES - 1]):
        row = levels[np.uint32(kinds[0])]
        return splat(row[0]), splat(row[1]), splat(row[2])
    for lane in range(LANES):
        for column in range(3):
            found[column * LANES + lane] = levels[np.uint32(kinds[lane]), column]
    return load(found, 0), load(found, LANES), load(found, 2 * LANES)


@kernel("f4:2 f4:2 f4:1 f4:2 f4:2 " + CURVES)
def apply(
    room: ndarray,
    model: ndarray,
    data: ndarray,
    taps: ndarray,
    levels: ndarray,
    steepness: ndarray,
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
    """Apply Cary's q sinc(q (t - j)) from the table of operators.sinc_table.

    1 / q is `steepness`, divided by t on a squared curve.
    """
    nt, half = model.shape[1] - LANES, splat(HALF)
    plans = take(room, (len(traces), 3 * LANES), np.int32)
    kinds, found = take(room, LANES, np.float32), take(room, 3 * LANES, np.float32)
    earliest, latest = splat(np.float32(margin - 1)), splat(np.float32(margin + nt))
    last_level, to_time = splat(np.float32(len(levels) - 1)), splat(origin - np.float32(margin))
    for block in range(occupied.shape[1]):
        taus, counted = tau_block(block * TAU_BLOCK, nt, squared, origin, margin)
        for p in range(start, stop):
            m = model[p, block * TAU_BLOCK :]
            if not occupied[p, block] or not (adjoint or has_any(load(m, 0) * counted)):
                continue
            for k in range(len(traces)):
                where, slope = places(taus, moveout[p, k], squared), splat(steepness[p, k])
                if squared and steepness[p, k]:
                    slope = slope / maximum(where + to_time, splat(ONE))
                store(kinds, 0, minimum(slope + half, last_level))
                first, width, phases = _filters(levels, kinds, found)
                whole, plan = floor(where), plans[k]
                tap = fma(floor(fma(where - whole, phases, half)), width, first)
                used = keep_within(keep_within(width * counted, earliest, where), where, latest)
                store(plan, 0, as_kind(used, np.int32))
                store(plan, LANES, as_kind(tap, np.int32))
                store(plan, 2 * LANES, as_kind(minimum(whole, latest) - width * half, np.int32))
            # Trace after trace, since overlapping writes in a row stall the processor.
            for i in range(TAU_BLOCK):
                value, stack = splat(m[i]), splat(ZERO)
                for k in range(len(traces)):
                    plan = plans[k]
                    tap, j = (
                        np.int64(plan[LANES + i]),
                        traces[k] * data.shape[1] + plan[2 * LANES + i] + 1,
                    )
                    last = tap + plan[i]
                    while tap < last:
                        if adjoint:
                            stack = fma(load(taps, tap), load(data, j), stack)
                        else:
                            store(data, j, fma(load(taps, tap), value, load(data, j)))
                        tap, j = tap + LANES, j + LANES
                if adjoint:
                    m[i] += total(stack)
