"""The header keys of a result's axes."""

from ...formats.source import Keys
from ...geometry import Axis, Curve, Geometry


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
