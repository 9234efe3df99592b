"""The axes of a line: those that the user gives, and for the rest those of its spread or events."""

import logging
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...base.threads import serial_blas
from ...formats.remembered import Remembered
from ...gather.axes import Axes
from ...gather.default_axes import Request, Requests, with_axes_over, with_default_axes
from ...gather.event_axis import ranges_of_events
from ...geometry import Axis, Crossline, Geometry
from ...options.common import PanelOptions
from ...options.program import Options
from ...review.remarks import axis_text
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from .curves import curve_of, geometry_of
from .plan import Plan
from .settings import Tables

# The axis of a line is chosen from this many of its gathers.
_GATHERS_SEEN = 32


def line_axes(inputs: Inputs, line: Line, x: ndarray, y: ndarray | None, plan: Plan) -> Axes:
    """Return the axes for offsets that span the whole line's."""
    options, time = inputs.options, line.time
    lead, trail = pads = tau_pads(options, time) or _remembered_pads(inputs.remembered, time)
    if not options.task.adj:
        if lead + trail >= time.n:
            raise RadonError(Message("{tpad} leaves nothing of the panel's length for the record"))
        time = Axis(time.n - lead - trail, time.o + lead * time.d, time.d)
    requests = given_axes(options.panel) if options.task.adj else _stored(inputs)
    is_shown = options.looks_ahead or not plan.widens
    geometry = geometry_for(options, time, pads, (x, y), requests, line.fold, is_shown)
    return Axes(geometry, requests, plan.writes_panel, line.time.o)


def settled_axes(inputs: Inputs, line: Line, axes: Axes, tables: Tables, plan: Plan) -> Axes:
    """Return the axes on which files are written, and tell the user of those that were chosen.

    An inversion takes what is open of them from the events of gathers along the whole line. If
    the user has given no part of the p axis, tau also grows to hold every intercept.
    """
    options, geometry, origin = inputs.options, axes.line, "geometry"
    if options.looks_ahead:
        gathers = (
            (tables.with_side_inputs(gather), tables.search(gather))
            for gather in line.some(_GATHERS_SEEN)
        )
        seconds, are_all = seconds_per_unit(inputs.source), line.likely_count <= _GATHERS_SEEN
        written = replace(axes, is_written=True)
        with serial_blas:
            ranges = inputs.once(lambda: ranges_of_events(gathers, written, seconds, are_all))
        if ranges:
            geometry, origin = with_axes_over(geometry, axes.requests, ranges), "events"
        if axes.requests.p == Request() and options.panel.tpad is None:
            geometry = geometry.padded()
    if None in axes.requests.p and _shows_axis(options, plan):
        told = axis_text(geometry.p, geometry, plan.checks.reports_moveout)
        inputs.tally.warn(Message("p axis chosen from the {}: {}", origin, told), logging.INFO)
    return replace(axes, line=geometry)


def geometry_for(
    options: Options[object],
    time: Axis,
    pads: tuple[int, int],
    places: tuple[ndarray, ndarray | None],
    requests: Requests,
    fold: int,
    is_written: bool,
) -> Geometry:
    """Return the curves and axes for traces at the `places` x and y, with `pads` on tau."""
    (x, y), by_velocity = places, options.panel.by_velocity
    _refuse_mismatches(options, y is not None)
    geometry = _with_axis_3(geometry_of(options, time, Axis(1), x), options, y)
    geometry = replace(geometry, lead=pads[0], trail=pads[1], by_velocity=by_velocity)
    geometry = with_default_axes(geometry, requests, fold, is_written)
    if by_velocity and abs(geometry.p.values).min() < 1e-6 * abs(geometry.p.d):
        raise RadonError("the velocity axis must not hold zero")
    return geometry


def _shows_axis(options: Options[object], plan: Plan) -> bool:
    """Say whether any file lies on the line's axis. If none does, each gather has its own."""
    has_side_file = bool({"zone", "wout", "mask"} & options.given)
    return not plan.widens or options.task.result == "spectrum" or has_side_file


def _with_axis_3(geometry: Geometry, options: Options[object], y: ndarray | None) -> Geometry:
    """Return the geometry with room for an axis of py or of apexes, if it has one."""
    if y is not None:
        curve = replace(geometry.curve, x0=options.curve.y0 or options.curve.x0, origin=0.0)
        return replace(geometry, crossline=Crossline(y, curve, Axis(1)))
    return replace(geometry, apexes=Axis(1)) if options.panel.has_apexes else geometry


def given_axes(given: PanelOptions) -> Requests:
    p = Request(given.np, given.p0, given.dp)
    if given.by_velocity and None in (p := Request(given.nv, given.v0, given.dv)):
        raise RadonError(Message("a velocity axis needs all of {nv} {v0} {dv}"))
    py, apexes = Request(given.npy, given.py0, given.dpy), Request(given.na, given.a0, given.da)
    return Requests(p, py, apexes)


def _stored(inputs: Inputs) -> Requests:
    second, third = (Request(a.n, a.o, a.d or 1.0) for a in map(inputs.source.axis, (2, 3)))
    return Requests(second, third, third)


def _refuse_mismatches(options: Options[object], is_3d: bool) -> None:
    """Refuse axes that do not go with each other, with the curve or with the cut."""
    given, curve = options.panel, curve_of(options)
    family, name = curve.family, curve.name
    if given.by_velocity and {"np", "p0", "dp"} & options.given:
        raise RadonError(Message("{nv} {v0} {dv} take the place of {np} {p0} {dp}; give one axis"))
    by_share = options.separation.cuts_by_share
    if by_share and not ("vnmo" in options.given and options.task.inverts and family.follows_nmo):
        raise RadonError(Message("{vcut} in per cent needs {vnmo}, an inversion and a parabola"))
    cuts_by_velocity = options.separation.vcut is not None and not by_share
    if (given.by_velocity or cuts_by_velocity) and not family.has_velocity:
        raise RadonError(
            Message("{curve}{} has no velocity; use {curve:hyperbolic} or linear", name)
        )
    if is_3d and (given.has_apexes or given.by_velocity or name in ("table", "diffraction")):
        raise RadonError(
            Message("3-D takes no apex or velocity axis, and no {curve:table} or diffraction")
        )
    if given.has_apexes and not family.even:
        raise RadonError(
            Message("{curve}{} has no apex to shift; use {parab:y} or {curve:hyperbolic}", name)
        )
    is_used = options.task.subtracts or bool({"pcut", "noise"} & options.given)
    can_pick = family.invariant and not (is_3d or given.by_velocity)
    if is_used and options.separation.is_picked and not can_pick:
        raise RadonError(
            Message("{pcut:auto} follows flat primaries in 2-D; apply NMO and use {parab:y}")
        )


def axes_recalled(remembered: Remembered) -> dict[str, object]:
    """Return parameters that say what kind of axes a panel has. Their values are in its header."""
    marks = {"velocity": "nv", "py": "npy", "apex": "na"}
    kinds = remembered.texts(["axis2", "axis3"]).values()
    return {marks[kind]: 1 for kind in kinds if kind in marks}


def tau_pads(options: Options[object], time: Axis) -> tuple[int, int] | None:
    """Return the samples of tau before and after the record, if tpad= gives them."""
    if (pads := options.panel.tpad) is None:
        return None
    if len(pads) > 2:
        raise RadonError(Message("{tpad} takes one value, or two: before,after"))
    lead, trail = (int(np.ceil(pad / time.d - 1e-6)) for pad in (pads[0], pads[-1]))
    return lead, trail


def _remembered_pads(remembered: Remembered, tau: Axis) -> tuple[int, int]:
    if not remembered.text("t0"):
        return 0, 0
    lead = round((remembered.number("t0") - tau.o) / tau.d)
    if remembered.text("key") and not remembered.text("tfile"):
        # Each trace's header has a start of its own, and to a millisecond only.
        lead = int(remembered.number("lead"))
    return max(lead, 0), max(tau.n - lead - int(remembered.number("nt")), 0)
