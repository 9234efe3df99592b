"""Stacking and spreading by linear interpolation; see `curves` for the arguments."""

import numpy as np
from numpy import ndarray

from . import LANES, TAU_BLOCK
from .curves import CURVES, Block, arrival, has_any, tau_block
from .native.declaring import helper, kernel, zero_lanes
from .native.lanes import (
    Vector,
    astype,
    floor,
    full,
    lane_numbers,
    load,
    maximum,
    minimum,
    pick,
    store,
    where,
)

_LAST = TAU_BLOCK - 1
# Rounding must not carry the last tau of a block past the last lane.
_FARTHEST = np.nextafter(np.float32(TAU_BLOCK), np.float32(0))


@helper
def _plan(
    block: Block, moveouts: ndarray, span: tuple[int, int], firsts: ndarray, lags: ndarray
) -> None:
    """Note the first sample that a block meets on each trace, or 0 if that is outside `span`.

    `lags` get the samples by which the curve falls behind one sample a sample within the block.
    """
    for k in range(0, len(moveouts), LANES):
        start = arrival(block, block.taus[0], load(moveouts, k))
        end = arrival(block, block.taus[_LAST], load(moveouts, k))
        first = where((start >= span[0]) & (start < span[1]), floor(start), 0)
        store(firsts, k, astype(first, np.int32))
        store(lags, k, astype(-floor(maximum(end - start, 0) - _LAST), np.int32))


@helper
def _interpolated(data: ndarray, first: int, ahead: Vector) -> Vector:
    """Return the data at these distances ahead of the sample `first`."""
    before, after = pick(load(data, first), ahead), pick(load(data, first + 1), ahead)
    return before + (ahead - floor(ahead)) * (after - before)


@helper
def _fill_lagged(values: Vector, lagged: ndarray) -> None:
    """Set lagged[1 + lag][i] to values[i + lag], or to zero outside the block."""
    for lag in range(-1, TAU_BLOCK):
        taus = lane_numbers(values) + lag
        lagged[1 + lag] = where((taus >= 0) & (taus <= _LAST), pick(values, taus), 0)


@helper
def _collected(lagged: ndarray, ahead: Vector, lag: int) -> Vector:
    """Return what each sample i gets from the tau i + lag."""
    samples = lane_numbers(ahead)
    distance = abs(pick(ahead, samples + lag) - samples)
    return maximum(1 - distance, 0) * lagged[1 + lag]


@helper
def _spread(lagged: ndarray, ahead: Vector, last_lag: int) -> Vector:
    """Return what a block's values add to the samples that they lie these distances ahead of.

    Scattered writes are slow, so each sample collects from the taus at one lag after another.
    """
    spread = _collected(lagged, ahead, -1) + _collected(lagged, ahead, 0)
    spread += _collected(lagged, ahead, 1)
    lag = 1
    while lag < last_lag:
        lag += 1
        spread += _collected(lagged, ahead, lag)
    return spread


@kernel("f4:2 f4:2 " + CURVES)
def apply(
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
    """Stack the data into the model, or without `adjoint` spread the model over the data."""
    nt, lagged = model.shape[1] - LANES, zero_lanes(LANES, np.float32)
    firsts, lags = np.zeros(moveout.shape[1], np.int32), np.zeros(moveout.shape[1], np.int32)
    for number in range(occupied.shape[1]):
        block = tau_block(number, nt, squared, origin, margin)
        for p in range(start, stop):
            values, stack = load(model[p], number * TAU_BLOCK), full(0, model)
            if not occupied[p, number] or not (adjoint or has_any(values * block.counted)):
                continue
            if not adjoint:
                _fill_lagged(values * block.counted, lagged)
            _plan(block, moveout[p], (margin - LANES - 1, margin + nt), firsts, lags)
            for k in range(len(traces)):
                if not firsts[k]:
                    continue
                ahead = minimum(
                    abs(arrival(block, block.taus, moveout[p, k]) - firsts[k]), _FARTHEST
                )
                first = traces[k] * data.shape[1] + firsts[k]
                if adjoint:
                    stack += _interpolated(data, first, ahead)
                else:
                    store(data, first, load(data, first) + _spread(lagged, ahead, lags[k]))
            if adjoint:
                store(model[p], number * TAU_BLOCK, values + stack * block.counted)
