"""The curve and the axes of a job: from its options, or chosen for it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.remembered import Remembered
from ...formats.source import Keys
from ...geometry import FAMILIES, Axis, Crossline, Curve, Geometry
from ...options.common import CurveOptions, PanelOptions
from ...options.program import Options
from ..lines.base import Line
from .inputs import Inputs
from .plan import Plan

CURVE_PARAMETERS = (
    "curve",
    "x0",
    "depth",
    "vel",
    "aa",
    "interp",
    "fmin",
    "fmax",
    "interoff",
    "y0",
    "rho",
)
_MOST_DEFAULT_SLOPES, _MOST_IN_3D, _DEFAULT_APEXES = 401, 41, 11
# The curves that follow events after NMO.
AFTER_NMO = "parabolic", "foster"
# A demultiple's axis reaches this share of the record at least, since at low fold the multiples
# are aliased, and no scan can find them. Its step is coarser than Nyquist's, which no data fill.
_MULTIPLES_REACH, _COARSER = 0.19, 1.5


def radon_geometry(
    inputs: Inputs, line: Line, x: ndarray, y: ndarray | None, plan: Plan
) -> Geometry:
    """Return the geometry on the user's axes, for offsets that span the whole line's."""
    options, time, (lead, trail) = inputs.options, line.time, _pads(inputs, line.time)
    given, source = options.panel, inputs.source
    _refuse_mismatches(options, y is not None)
    if not options.task.adj:
        p, time = source.axis(2), Axis(time.n - lead - trail, time.o + lead * time.d, time.d)
    elif given.by_velocity:
        if given.nv is None or given.v0 is None or given.dv is None:
            raise RadonError("a velocity axis needs all of nv= v0= dv=")
        p = Axis(given.nv, given.v0, given.dv)
    else:
        p = p_axis(options, time, x, line.fold, y is not None, plan.widens)
    if given.by_velocity and abs(p.values).min() < 1e-6 * abs(p.d):
        raise RadonError("the velocity axis must not hold zero")
    geometry = replace(
        geometry_of(options, time, p, x), lead=lead, trail=trail, by_velocity=given.by_velocity
    )
    if options.task.adj and not given.by_velocity and None in (given.np, given.p0, given.dp):
        grows = plan.widens and plan.default_axes[0]
        more = "; widened for each gather whose events need it" if grows else ""
        log.info("p axis chosen from the geometry: %s%s", spoken(p, geometry, plan), more)
    if y is not None:
        py = Axis(given.npy or p.n, p.o if given.py0 is None else given.py0, given.dpy or p.d)
        curve = replace(geometry.curve, x0=options.curve.y0 or options.curve.x0, origin=0.0)
        return replace(
            geometry, crossline=Crossline(y, curve, py if options.task.adj else source.axis(3))
        )
    if given.has_apexes:
        return replace(geometry, apexes=_apexes(given, x) if options.task.adj else source.axis(3))
    return geometry


def _apexes(given: PanelOptions, x: ndarray) -> Axis:
    first = float(x.min()) if given.a0 is None else given.a0
    reach = float(x.max()) - first
    count = given.na or (max(round(reach / given.da), 0) + 1 if given.da else _DEFAULT_APEXES)
    return Axis(count, first, given.da or reach / max(count - 1, 1) or 1.0)


def _refuse_mismatches(options: Options[Any], is_3d: bool) -> None:
    given, curve = options.panel, curve_of(options)
    family, name = curve.family, curve.name
    if given.by_velocity and {"np", "p0", "dp"} & options.given:
        raise RadonError("nv= v0= dv= take the place of np= p0= dp=; give one axis")
    if (given.by_velocity or options.separation.vcut is not None) and not family.has_velocity:
        raise RadonError(f"curve={name} has no velocity; use curve=hyperbolic or linear")
    if is_3d and (given.has_apexes or given.by_velocity or name in ("table", "diffraction")):
        raise RadonError("3-D takes no apex or velocity axis, and no curve=table or diffraction")
    if given.has_apexes and not family.even:
        raise RadonError(f"curve={name} has no apex to shift; use parab=y or curve=hyperbolic")
    separates = options.task.result in ("noise", "signal") or "pcut" in options.given
    if (
        separates
        and options.separation.pcut == "auto"
        and (is_3d or given.by_velocity or not family.invariant)
    ):
        raise RadonError("pcut=auto follows flat primaries in 2-D; apply NMO and use parab=y")


def axes_recalled(remembered: Remembered) -> dict[str, object]:
    """Return parameters that say what kind of axes a panel has. Their values are in its header."""
    marks = {"velocity": "nv", "py": "npy", "apex": "na"}
    kinds = remembered.texts(["axis2", "axis3"]).values()
    return {marks[kind]: 1 for kind in kinds if kind in marks}


def _pads(inputs: Inputs, time: Axis) -> tuple[int, int]:
    """Return the samples of tau before and after the record."""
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


def _default_curve(options: Options[Any]) -> str:
    """Return linear, or abs for a dispersion image, whose waves leave the source on either side."""
    panel, task = options.panel, options.task
    is_image = task.adj and (task.result == "spectrum" or options.separation.mask is not None)
    velocities = [(panel.v0 or 0) + (panel.dv or 0) * i for i in (0, (panel.nv or 1) - 1)]
    return "abs" if is_image and min(velocities) > 0 else "linear"


def curve_of(options: Options[Any]) -> Curve:
    given = options.curve
    name, parab = given.curve or _default_curve(options), given.parab
    if parab is not None and parab != (name == "parabolic"):
        if "curve" in options.given:
            raise RadonError(f"parab={'ny'[parab]} contradicts curve={name}")
        name = "parabolic" if parab else "linear"
    needed = FAMILIES[name].scale_parameter
    scale = {None: 0.0, "depth": given.depth, "vel": given.vel}[needed]
    if scale is None:
        raise RadonError(f"curve={name} needs {needed}=")
    if name == "table":
        return Curve(name)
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
    values["axis2"] = "velocity" if geometry.by_velocity else None
    values["axis3"] = "py" if geometry.crossline else "apex" if geometry.apexes else None
    return values | {"curve": geometry.curve.name, "aa": geometry.antialias}


def refuse_huge_shifts(geometry: Geometry) -> None:
    """Refuse shifts of many record lengths, which a wrong unit gives, and which pad without end."""
    time = geometry.time
    if geometry.curve.name == "hyperbolic":
        p, x = geometry.p, abs(geometry.offsets).max()
        middle = abs(p.o + p.d * (p.n // 2))
        if (1 / middle if geometry.by_velocity else middle) * x > max(
            100 * (abs(time.o) + time.n * time.d), 100
        ):
            raise RadonError(
                "the hyperbolas miss the record; for them p is slowness, 1 / velocity, "
                "in the offsets' unit: not s/km with m"
            )
    if not geometry.shift_span / time.d < max(20 * time.n, 20000):
        far = abs(geometry.offsets).max()
        raise RadonError(
            f"curves shift by {geometry.shift_span:.3g} s on a record of {time.n * time.d:g} s, "
            f"too much to pad in memory; if p is moveout in seconds, give x0={far:g}; "
            "if it is slowness, its unit is not s/km with m; if axis 1 is depth, give d1="
        )


def p_axis(
    options: Options[Any],
    time: Axis,
    x: ndarray,
    traces: int,
    is_3d: bool = False,
    widens: bool = False,
) -> Axis:
    """Return the p axis.

    What is not given depends on the geometry and the band, never on the samples.
    """
    count, first, step = options.panel.np, options.panel.p0, options.panel.dp
    if count and first is not None and step:
        return Axis(count, first, step)
    curve, top = curve_of(options), min(options.curve.fmax or np.inf, 0.5 / time.d)
    g = curve.g(x) if curve.family.invariant else curve.fold(x)
    low, high, fine = curve.family.p_range(g, time, round(traces**0.5) if is_3d else traces, top)
    if widens and curve.name in AFTER_NMO and not (is_3d or options.panel.has_apexes):
        high = max(high, _MULTIPLES_REACH * time.n * time.d / (abs(g).max() or 1.0))
        low, fine = -curve.family.negative_share * high, _COARSER * fine
    span = high - low
    if first is not None:
        span = high - first if first < high else max(span, first)
    if count is None:
        count = round(span / abs(step or fine)) + 1
        count = (
            count
            if step
            else min(max(count, 11), _MOST_IN_3D if is_3d else _MOST_DEFAULT_SLOPES) | 1
        )
    step = step or span / max(count - 1, 1)
    if first is None:
        below_zero = round((count - 1) * low / (low - high))
        first = -below_zero * abs(step) if curve.family.invariant else low
        first -= min(step, 0) * (count - 1)
    return Axis(count, first, step)


def moveout_offset(geometry: Geometry, plan: Plan) -> float | None:
    """Return the far offset, if p is to be told as the moveout there."""
    curve = geometry.curve
    far = float(geometry.offsets[abs(geometry.offsets - curve.origin).argmax()])
    has_moveout = curve.family.invariant and curve.name != "table" and not geometry.by_velocity
    return (
        abs(far)
        if plan.speaks_of_moveout and has_moveout and abs(far) not in (0, 1) and not curve.origin
        else None
    )


def spoken(p: Axis, geometry: Geometry, plan: Plan) -> str:
    """Return the parameters that give this axis, in units that a user can judge."""
    if (far := moveout_offset(geometry, plan)) is None:
        return f"np={p.n} p0={p.o:.9g} dp={p.d:.9g}"
    seconds = float(geometry.curve.g(np.array(far)))
    first, step = p.o * seconds, p.d * seconds
    moveouts = f"moveouts of {first:.3g} to {first + step * (p.n - 1):.3g} s at the far offset"
    return f"{moveouts}, which is x0={far:.9g} np={p.n} p0={first:.9g} dp={step:.9g}"


def p_axis_keys(geometry: Geometry, time_unit: str | None, offset_unit: str | None) -> Keys:
    """Return the keys of the panel's axis 2, and of its axis 3 if the curves have one."""
    second = time_unit or "s"

    def of_slopes(i: int, p: Axis, curve: Curve, suffix: str) -> Keys:
        label, unit = "Moveout", second
        if curve.family.plain_label and (curve.x0 == 1 or not curve.family.invariant):
            label, form = (
                ("Velocity", "{offset}/{time}")
                if geometry.by_velocity
                else curve.family.plain_label
            )
            unit = form.format(time=second, offset=offset_unit) if offset_unit else ""
        return axis_keys(i, p, label + suffix, unit)

    curve, other = (
        replace(geometry.curve, x0=1) if geometry.by_velocity else geometry.curve,
        geometry.crossline,
    )
    keys = of_slopes(2, geometry.p, curve, " in x" * bool(other))
    if geometry.apexes:
        return keys | axis_keys(3, geometry.apexes, "Apex", offset_unit or "")
    return keys | (of_slopes(3, other.p, other.curve, " in y") if other else {})


def axis_keys(i: int, axis: Axis, label: str = "", unit: str = "") -> Keys:
    return {f"n{i}": axis.n, f"o{i}": axis.o, f"d{i}": axis.d, f"label{i}": label, f"unit{i}": unit}
