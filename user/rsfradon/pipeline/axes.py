"""The curve and the axes of a job: from its options, or chosen for it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError, log
from ..formats.source import Keys
from ..geometry import FAMILIES, Axis, Curve, Geometry
from ..options.common import CurveOptions
from ..options.program import Options
from .inputs import Inputs
from .line import Line

CURVE_PARAMETERS = ("curve", "x0", "depth", "vel", "aa", "interp", "fmin", "fmax", "interoff")
_MOST_DEFAULT_SLOPES = 401


def radon_geometry(inputs: Inputs, line: Line, widens: bool) -> Geometry:
    """On the user's axes, with offsets that span the whole line's."""
    options, time, (lead, trail) = inputs.options, line.time, _pads(inputs, line.time)
    if options.task.adj:
        p = p_axis(options, time, line, widens)
    else:
        p, time = inputs.source.axis(2), Axis(time.n - lead - trail, time.o + lead * time.d, time.d)
    return replace(geometry_of(options, time, p, line.extent), lead=lead, trail=trail)


def _pads(inputs: Inputs, time: Axis) -> tuple[int, int]:
    """Samples of tau before and after the record."""
    pads, remembered = inputs.options.panel.tpad, inputs.remembered
    if pads is None:
        if not remembered.text("t0"):
            return 0, 0
        lead = round((remembered.number("t0") - time.o) / time.d)
        if remembered.text("key") and not remembered.text("tfile"):
            # Each trace's header has a start of its own, and to a millisecond only.
            lead = int(remembered.number("lead"))
        lead, trail = max(lead, 0), max(time.n - lead - int(remembered.number("nt")), 0)
    elif len(pads) > 2:
        raise RadonError("tpad= takes one value, or two: before,after")
    else:
        lead, trail = (int(np.ceil(pad / time.d - 1e-6)) for pad in (pads[0], pads[-1]))
    if not inputs.options.task.adj and lead + trail >= time.n:
        raise RadonError("tpad= leaves nothing of the panel's length for the record")
    return lead, trail


def curve_of(options: Options[Any]) -> Curve:
    given = options.curve
    name, parab = given.curve or "linear", given.parab
    if parab is not None and parab != (name == "parabolic"):
        if "curve" in options.given:
            raise RadonError(f"parab={'ny'[parab]} contradicts curve={name}")
        name = "parabolic" if parab else "linear"
    needed = FAMILIES[name].scale_parameter
    scale = {None: 0.0, "depth": given.depth, "vel": given.vel}[needed]
    if scale is None:
        raise RadonError(f"curve={name} needs {needed}=")
    if given.interoff and name == "diffraction":
        raise RadonError("curve=diffraction measures tau at the apex, and takes no interoff=")
    if given.interoff == given.x0 != 1:
        raise RadonError("interoff= equals x0=, where every curve would then have no moveout")
    return Curve(name, given.x0, scale, given.interoff)


def geometry_of(options: Options[Any], time: Axis, p: Axis, offsets: ndarray) -> Geometry:
    given = options.curve
    linear, fmax = given.interp == "linear", given.fmax or np.inf
    if linear and given.aa and "aa" in options.given:
        raise RadonError("interp=linear cannot antialias; use interp=sinc or aa=n")
    if given.fmin >= fmax:
        raise RadonError(f"fmin={given.fmin:g} must be below fmax={fmax:g}")
    antialias = given.aa and not linear
    return Geometry(time, p, curve_of(options), offsets, antialias, given.fmin, fmax, linear)


def curve_to_remember(options: CurveOptions, geometry: Geometry) -> Keys:
    values = {name: getattr(options, name) for name in CURVE_PARAMETERS}
    return values | {"curve": geometry.curve.name, "aa": geometry.antialias}


def refuse_huge_shifts(geometry: Geometry) -> None:
    """Shifts of many record lengths come from a wrong unit, and would pad without end."""
    time = geometry.time
    if geometry.curve.name == "hyperbolic":
        p, x = geometry.p, abs(geometry.offsets).max()
        if abs(p.o + p.d * (p.n // 2)) * x > max(100 * (abs(time.o) + time.n * time.d), 100):
            raise RadonError(
                "the hyperbolas miss the record; for them p is slowness, 1 / velocity, "
                "in the offsets' unit: not s/km with m"
            )
    if not geometry.shift_span / time.d < max(20 * time.n, 20000):
        far = abs(geometry.offsets).max()
        raise RadonError(
            f"curves shift by {geometry.shift_span:.3g} s on a record of {time.n * time.d:g} s, "
            f"too much to pad in memory; if p is moveout in seconds, give x0={far:g}; "
            "if it is slowness, its unit is not s/km with m; for a distant spread, give interoff="
        )


def p_axis(options: Options[Any], time: Axis, line: Line, widens: bool = False) -> Axis:
    """As given. What is left out depends on the geometry and the band, never on the samples."""
    count, first, step = options.panel.np, options.panel.p0, options.panel.dp
    if count and first is not None and step:
        return Axis(count, first, step)
    curve, top = curve_of(options), min(options.curve.fmax or np.inf, 0.5 / time.d)
    g = curve.g(line.extent) if curve.family.invariant else curve.fold(line.extent)
    low, high, fine = curve.family.p_range(g, time, line.fold, top)
    span = high - low
    if first is not None:
        span = high - first if first < high else max(span, first)
    if count is None:
        count = round(span / abs(step or fine)) + 1
        count = count if step else min(max(count, 11), _MOST_DEFAULT_SLOPES) | 1
    step = step or span / max(count - 1, 1)
    if first is None:
        below_zero = round((count - 1) * low / (low - high))
        first = -below_zero * abs(step) if curve.family.invariant else low
        first -= min(step, 0) * (count - 1)
    more = "; widened for each gather whose events need it" if widens else ""
    log.info("p axis chosen from the geometry: np=%d p0=%.9g dp=%.9g%s", count, first, step, more)
    return Axis(count, first, step)


def p_axis_keys(geometry: Geometry, time_unit: str | None, offset_unit: str | None) -> Keys:
    curve, p, second = geometry.curve, geometry.p, time_unit or "s"
    label, unit = "Moveout", second
    if curve.family.plain_label and (curve.x0 == 1 or not curve.family.invariant):
        label, form = curve.family.plain_label
        unit = form.format(time=second, offset=offset_unit) if offset_unit else ""
    return {"n2": p.n, "o2": p.o, "d2": p.d, "label2": label, "unit2": unit}
