"""The p axis where the user leaves it open, and the words in which it is told."""

import numpy as np
from numpy import ndarray

from ...geometry import Axis, Geometry
from ...options.program import Options
from .curves import AFTER_NMO, curve_of
from .plan import Plan

_FEWEST_SLOPES, _MOST_SLOPES, _MOST_IN_3D = 11, 401, 41
# A demultiple's axis reaches this share of the record at least, since at low fold the multiples
# are aliased, and no scan can find them. Its step is coarser than Nyquist's, which no data fill.
_MULTIPLES_REACH, _COARSER = 0.19, 1.5


def p_axis(
    options: Options[object],
    time: Axis,
    x: ndarray,
    traces: int,
    is_3d: bool = False,
    widens: bool = False,
) -> Axis:
    """Return the p axis. What is not given follows the geometry and the band, never the samples."""
    count, first, step = options.panel.np, options.panel.p0, options.panel.dp
    if count and first is not None and step:
        return Axis(count, first, step)
    low, high, usual_step = _usual_range(options, time, x, traces, is_3d, widens)
    span = high - low
    if first is not None:
        span = high - first if first < high else max(span, first)
    if count is None and step:
        count = round(span / abs(step)) + 1
    elif count is None:
        most = _MOST_IN_3D if is_3d else _MOST_SLOPES
        count = min(max(round(span / abs(usual_step)) + 1, _FEWEST_SLOPES), most) | 1
    step = step or span / max(count - 1, 1)
    if first is None:
        below_zero = round((count - 1) * low / (low - high))
        least = -below_zero * abs(step) if curve_of(options).family.invariant else low
        first = least - min(step, 0) * (count - 1)
    return Axis(count, first, step)


def _usual_range(
    options: Options[object], time: Axis, x: ndarray, traces: int, is_3d: bool, widens: bool
) -> tuple[float, float, float]:
    """Return the least p, the greatest and the step that suit the curve on this spread."""
    curve, top = curve_of(options), min(options.curve.fmax or np.inf, 0.5 / time.d)
    g = curve.g(x) if curve.family.invariant else curve.fold(x)
    across = round(traces**0.5) if is_3d else traces
    low, high, step = curve.family.p_range(g, time, across, top)
    if not widens or curve.name not in AFTER_NMO or is_3d or options.panel.has_apexes:
        return low, high, step
    high = max(high, _MULTIPLES_REACH * time.n * time.d / (abs(g).max() or 1.0))
    return -curve.family.negative_share * high, high, _COARSER * step


def moveout_offset(geometry: Geometry, plan: Plan) -> float | None:
    """Return the far offset, if p is to be told as the moveout there."""
    curve, far = geometry.curve, float(abs(geometry.offsets).max())
    has_moveout = curve.family.invariant and curve.name != "table" and not geometry.by_velocity
    if plan.speaks_of_moveout and has_moveout and far not in (0, 1) and not curve.origin:
        return far
    return None


def spoken(p: Axis, geometry: Geometry, plan: Plan) -> str:
    """Return the parameters that give this axis, in units that a user can judge."""
    if (far := moveout_offset(geometry, plan)) is None:
        return f"np={p.n} p0={p.o:.9g} dp={p.d:.9g}"
    seconds = float(geometry.curve.g(np.array(far)))
    first, step = p.o * seconds, p.d * seconds
    moveouts = f"moveouts of {first:.3g} to {first + step * (p.n - 1):.3g} s at the far offset"
    return f"{moveouts}, which is x0={far:.9g} np={p.n} p0={first:.9g} dp={step:.9g}"
