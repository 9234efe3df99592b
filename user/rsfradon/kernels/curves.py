"""What the kernels that stack and spread along curves share. Times are in samples.

`moveout` is (slopes, `traces` padded to whole lanes). With `squared` the curve is t^2 = tau^2 +
moveout, and otherwise t = tau + moveout. The first tau is `origin`. Traces begin with `margin`
spare samples, and end with as many or more. Rows of the model end with LANES. A call adds to its
output, and deals with rows start..stop of the model and with `traces` of the data.

Taus go in blocks of LANES - 1, and only where `occupied`. A curve is never steeper than one sample
a sample, so a block meets at most LANES samples of a trace.
"""

from typing import NamedTuple

import numpy as np

from . import TAU_BLOCK
from .native.declaring import helper
from .native.lanes import Vector, full, lane_numbers, maximum, sqrt, total, where

CURVES = "f4:2 b1 f4 b1:2 i8:1 i8 b1 i8 i8"


class Block(NamedTuple):
    """A block has its `taus`, and 1 in `counted` for those on the panel.

    A time on its curves becomes a sample of a trace by adding `shift`.
    """

    taus: Vector
    counted: Vector
    shift: Vector
    squared: bool


@helper
def tau_block(number: int, count: int, squared: bool, origin: float, margin: int) -> Block:
    """Return one block of a panel that has `count` taus."""
    lanes, first = lane_numbers(np.float32), number * TAU_BLOCK
    counted = where(lanes < min(TAU_BLOCK, count - first), full(1, lanes), 0)
    if not squared:
        return Block(lanes + first, counted, full(margin, lanes), squared)
    # A squared curve has no negative tau.
    taus = lanes + first + origin
    return Block(
        maximum(taus, 0), where(taus >= 0, counted, 0), full(margin - origin, lanes), squared
    )


@helper
def arrival(block: Block, taus: Vector, moveouts: Vector) -> Vector:
    """Return the sample of a trace that a curve meets. Taus or moveouts, or both, are lanes."""
    if block.squared:
        return sqrt(taus * taus + moveouts) + block.shift
    return taus + (block.shift + moveouts)


@helper
def has_any(values: Vector) -> bool:
    return bool(total(abs(values)) != 0)
