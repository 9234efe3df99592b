"""The names and units of axes: as header keys, and on the picture of qc=."""

import numpy as np

from ...formats.source import Keys
from ...formats.titles import METRES
from ...geometry import Axis, Curve, Geometry
from ...review.drawing import Labels
from ...review.remarks import moveout_offset
from ..inputs import seconds_per_unit
from ..lines.line import Line
from .plan import Plan


def axis_keys(i: int, axis: Axis, label: str = "", unit: str = "") -> Keys:
    return {f"n{i}": axis.n, f"o{i}": axis.o, f"d{i}": axis.d, f"label{i}": label, f"unit{i}": unit}


def p_axis_keys(geometry: Geometry, time_unit: str | None, offset_unit: str | None) -> Keys:
    """Return the keys of the panel's axis 2, and of its axis 3 if the curves have one."""

    def of_slopes(i: int, p: Axis, curve: Curve, suffix: str = "") -> Keys:
        label, unit = _label(curve, geometry.by_velocity, time_unit or "s", offset_unit)
        return axis_keys(i, p, label + suffix, unit)

    if other := geometry.crossline:
        along = of_slopes(2, geometry.p, geometry.curve, " in x")
        return along | of_slopes(3, other.p, other.curve, " in y")
    keys = of_slopes(2, geometry.p, geometry.curve)
    if geometry.apexes:
        keys |= axis_keys(3, geometry.apexes, "Apex", offset_unit or "")
    return keys


def _label(curve: Curve, by_velocity: bool, time: str, offset: str | None) -> tuple[str, str]:
    """Return the name and the unit of p, from the units of time and offset."""
    if by_velocity:
        label, unit = "Velocity", "{offset}/{time}"
    elif curve.family.plain_label and (curve.x0 == 1 or not curve.family.invariant):
        label, unit = curve.family.plain_label
    else:
        return "Moveout", time
    return label, unit.format(time=time, offset=offset) if offset else ""


def picture_labels(line: Line, widest: Geometry, plan: Plan) -> Labels:
    """Return the words on the picture of qc=."""
    inputs, source, time_unit = line.inputs, line.source, line.source.string("unit1")
    label = source.string("label1") or "Time"
    if (time_unit or "").lower() in METRES and label.lower().startswith("time"):
        label = "Depth"
    time_unit = time_unit or ("depth units" if label.lower().startswith("depth") else "s")
    keys = p_axis_keys(widest, time_unit, line.offset_unit)
    p, third = (
        f"{keys.get(f'label{i}')} ({keys.get(f'unit{i}')})".removesuffix(" ()") for i in (2, 3)
    )
    p_scale = 1.0
    if (far := moveout_offset(widest, plan.checks.reports_moveout)) and not widest.crossline:
        p = f"Moveout at offset {far:g} ({time_unit})"
        p_scale = float(widest.curve.g(np.array(far)))
    title = f"{inputs.options.program.name} on {source.name}"
    if inputs.options.raw.vnmo is not None:
        title += ", shown after NMO"
    down = label if f"({time_unit})" in label else f"{label} ({time_unit})"
    offset = f"Offset ({line.offset_unit or 'as given'})"
    return Labels(
        title,
        down,
        offset,
        p,
        third,
        p_scale,
        seconds_per_unit(source),
        plan.separates,
    )
