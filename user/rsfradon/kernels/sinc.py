"""Stacking and spreading by sinc interpolation; see `curves` for the arguments.

`taps` and `levels` are the tables of operators/curved.py. For each trace and each tau of a
block, a plan holds the number of taps, the first tap, and the first sample of the data.
"""

import numpy as np
from numpy import ndarray

from . import LANES, TAU_BLOCK
from .curves import CURVES, arrival, has_any, tau_block
from .native.declaring import helper, kernel
from .native.lanes import Vector, astype, floor, full, load, maximum, minimum, store, total, where

_COUNT, _TAP, _SAMPLE = range(3)


@helper
def _filters(levels: ndarray, rows: Vector, found: ndarray) -> tuple[Vector, Vector, Vector]:
    """Return by column the `rows` of `levels`, whose numbers only rise or only fall."""
    if int(rows[0]) == int(rows[LANES - 1]):
        row = levels[int(rows[0])]
        return full(row[0], rows), full(row[1], rows), full(row[2], rows)
    for lane in range(LANES):
        for column in range(3):
            found[column, lane] = levels[int(rows[lane]), column]
    return load(found[0], 0), load(found[1], 0), load(found[2], 0)


@helper
def _fill_plan(
    met: Vector, counted: Vector, filters: tuple[Vector, ...], span: tuple[int, int], plan: ndarray
) -> None:
    """Plan the work on a trace that is `met` at these places. Outside `span` there is none."""
    (first_tap, width, phases), (earliest, latest), whole = filters, span, floor(met)
    count = where((met >= earliest) & (met <= latest), width * counted, 0)
    tap = first_tap + floor((met - whole) * phases + 0.5) * width
    store(plan[_COUNT], 0, astype(count, np.int32))
    store(plan[_TAP], 0, astype(tap, np.int32))
    store(plan[_SAMPLE], 0, astype(minimum(whole, latest) - width * 0.5 + 1, np.int32))


@helper
def _run_plans(
    plans: ndarray, taps: ndarray, values: ndarray, data: ndarray, traces: ndarray, adjoint: bool
) -> None:
    """Stack into a block's `values`, or spread them."""
    for i in range(TAU_BLOCK):
        value, stack = values[i], full(0, data)
        # This goes trace after trace, since overlapping writes in one row stall the processor.
        for k in range(len(traces)):
            tap, sample = int(plans[k, _TAP, i]), traces[k] * data.shape[1] + plans[k, _SAMPLE, i]
            last = tap + plans[k, _COUNT, i]
            while tap < last:
                if adjoint:
                    stack += load(taps, tap) * load(data, sample)
                else:
                    store(data, sample, load(data, sample) + load(taps, tap) * value)
                tap, sample = tap + LANES, sample + LANES
        if adjoint:
            values[i] += total(stack)


@kernel("f4:2 f4:2 f4:1 f4:2 f4:2 " + CURVES)
def apply(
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
    """Apply Cary's q sinc(q (t - j)): stack the data, or spread the model.

    The row of `levels` for 1 / q is `steepness`, which on a squared curve is divided by t.
    """
    nt = model.shape[1] - LANES
    plans = np.zeros((len(traces), 3, LANES), np.int32)
    found = np.zeros((3, LANES), np.float32)
    for number in range(occupied.shape[1]):
        block = tau_block(number, nt, squared, origin, margin)
        for p in range(start, stop):
            values = model[p, number * TAU_BLOCK :]
            if not occupied[p, number] or not (adjoint or has_any(load(values, 0) * block.counted)):
                continue
            for k in range(len(traces)):
                met, slope = arrival(block, block.taus, moveout[p, k]), full(steepness[p, k], data)
                if squared and steepness[p, k]:
                    slope /= maximum(met - block.shift, 1)
                filters = _filters(levels, minimum(slope + 0.5, len(levels) - 1), found)
                _fill_plan(met, block.counted, filters, (margin - 1, margin + nt), plans[k])
            _run_plans(plans, taps, values, data, traces, adjoint)
