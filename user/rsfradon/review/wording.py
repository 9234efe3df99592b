"""A p axis as text, for messages."""

import numpy as np

from ..geometry import Axis, Geometry


def moveout_offset(geometry: Geometry, as_moveout: bool) -> float | None:
    """Return the far offset, if p is to be told as the moveout there, and can be."""
    curve, far = geometry.curve, float(abs(geometry.offsets).max())
    has_moveout = curve.family.invariant and curve.name != "table" and not geometry.by_velocity
    if as_moveout and has_moveout and far not in (0, 1) and not curve.origin:
        return far
    return None


def axis_text(p: Axis, geometry: Geometry, as_moveout: bool) -> str:
    """Return the parameters that give this axis, in units that a user can judge."""
    if (far := moveout_offset(geometry, as_moveout)) is None:
        return f"np={p.n} p0={p.o:.9g} dp={p.d:.9g}"
    seconds = float(geometry.curve.g(np.array(far)))
    first, step = p.o * seconds, p.d * seconds
    moveouts = f"moveouts of {first:.3g} to {first + step * (p.n - 1):.3g} s at the far offset"
    return f"{moveouts}, which is x0={far:.9g} np={p.n} p0={first:.9g} dp={step:.9g}"
