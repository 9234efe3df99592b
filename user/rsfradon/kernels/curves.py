"""What the kernels that stack and spread along curves share. Times are in samples.

`moveout` is (slopes, `traces` padded to whole lanes). With `squared` the curve is
t^2 = tau^2 + moveout, and otherwise t = tau + moveout. Traces begin with `margin` spare samples,
and end with as many or more. Rows of the model end with 16. A call adds to its output, and deals
with rows start..stop of the model and with `traces` of the data.

Taus go in blocks of 15, and only where `occupied`. A curve is never steeper than one sample a
sample, so a block meets at most 16 samples of a trace.
"""

import numpy as np

from . import TAU_BLOCK
from .native.declaring import helper
from .native.lanes import (
    Vector,
    absolute,
    fma,
    keep_within,
    maximum,
    ramp,
    root,
    splat,
    total,
)

CURVES = "f4:2 b1 f4 b1:2 i8:1 i8 b1 i8 i8"
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)


@helper
def tau_block(
    first: int, count: int, squared: bool, origin: float, margin: int
) -> tuple[Vector, Vector]:
    """Return what `places` needs of the taus from `first`, and 1 on those that count."""
    lanes, zero = ramp(np.float32), splat(ZERO)
    index, last = lanes + splat(np.float32(first)), np.float32(min(TAU_BLOCK, count - first) - 1)
    counted = keep_within(splat(ONE), lanes, splat(last))
    if not squared:
        return (index, splat(np.float32(margin))), counted
    # A squared curve has no negative tau.
    tau, shift = index + splat(origin), splat(np.float32(margin) - origin)
    return (maximum(tau, zero), shift), keep_within(counted, zero, tau)


@helper
def places(taus: tuple[Vector, Vector], moveout: float, squared: bool) -> Vector:
    """Return where a block of curves meets a trace, in its own samples."""
    if squared:
        return root(fma(taus[0], taus[0], splat(moveout))) + taus[1]
    return taus[0] + (taus[1] + splat(moveout))


@helper
def has_any(values: Vector) -> bool:
    return bool(total(absolute(values)) != 0)
