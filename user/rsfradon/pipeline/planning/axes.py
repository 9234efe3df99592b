"""The geometry of a Radon job, on the axes that the user gives or that are chosen for it."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.remembered import Remembered
from ...geometry import Axis, Crossline, Geometry
from ...options.common import PanelOptions
from ...options.program import Options
from ..lines.base import Line
from .curves import curve_of, geometry_of
from .inputs import Inputs
from .p_axis import p_axis, spoken
from .plan import Plan

_DEFAULT_APEXES = 11


def radon_geometry(
    inputs: Inputs, line: Line, x: ndarray, y: ndarray | None, plan: Plan
) -> Geometry:
    """Return the geometry on the user's axes, for offsets that span the whole line's."""
    options, given, source = inputs.options, inputs.options.panel, inputs.source
    _refuse_mismatches(options, y is not None)
    time, (lead, trail) = line.time, _pads(inputs, line.time)
    if not options.task.adj:
        p, time = source.axis(2), Axis(time.n - lead - trail, time.o + lead * time.d, time.d)
    elif given.by_velocity:
        p = _velocities(given)
    else:
        p = p_axis(options, time, x, line.fold, y is not None, plan.widens)
    if given.by_velocity and abs(p.values).min() < 1e-6 * abs(p.d):
        raise RadonError("the velocity axis must not hold zero")
    geometry = geometry_of(options, time, p, x)
    geometry = replace(geometry, lead=lead, trail=trail, by_velocity=given.by_velocity)
    if options.task.adj and not given.by_velocity and None in (given.np, given.p0, given.dp):
        grows = plan.widens and plan.default_axes[0]
        more = "; widened for each gather whose events need it" if grows else ""
        log.info("p axis chosen from the geometry: %s%s", spoken(p, geometry, plan), more)
    return _with_axis_3(geometry, inputs, y)


def _with_axis_3(geometry: Geometry, inputs: Inputs, y: ndarray | None) -> Geometry:
    """Return the geometry with its axis of py or of apexes, if it has one."""
    options, given, p = inputs.options, inputs.options.panel, geometry.p
    stored = None if options.task.adj else inputs.source.axis(3)
    if y is not None:
        py = Axis(given.npy or p.n, p.o if given.py0 is None else given.py0, given.dpy or p.d)
        curve = replace(geometry.curve, x0=options.curve.y0 or options.curve.x0, origin=0.0)
        return replace(geometry, crossline=Crossline(y, curve, stored or py))
    if given.has_apexes:
        return replace(geometry, apexes=stored or _apexes(given, geometry.offsets))
    return geometry


def _velocities(given: PanelOptions) -> Axis:
    if given.nv is None or given.v0 is None or given.dv is None:
        raise RadonError("a velocity axis needs all of nv= v0= dv=")
    return Axis(given.nv, given.v0, given.dv)


def _apexes(given: PanelOptions, x: ndarray) -> Axis:
    first = float(x.min()) if given.a0 is None else given.a0
    reach = float(x.max()) - first
    count = given.na or (max(round(reach / given.da), 0) + 1 if given.da else _DEFAULT_APEXES)
    return Axis(count, first, given.da or reach / max(count - 1, 1) or 1.0)


def _refuse_mismatches(options: Options[object], is_3d: bool) -> None:
    """Refuse axes that do not go with each other, with the curve or with the cut."""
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
    is_used = options.task.result in ("noise", "signal") or "pcut" in options.given
    can_pick = family.invariant and not (is_3d or given.by_velocity)
    if is_used and options.separation.pcut == "auto" and not can_pick:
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
