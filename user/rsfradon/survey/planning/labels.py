"""The words on the picture of qc=."""

import numpy as np

from ...formats.titles import METRES
from ...geometry import Geometry
from ...review.drawing import Labels
from ...review.wording import moveout_offset
from ..inputs import Inputs
from ..lines.base import Line
from ..units import seconds_per_unit
from .axis_keys import p_axis_keys
from .plan import Plan


def picture_labels(
    inputs: Inputs, line: Line, widest: Geometry, plan: Plan, drawn: int, count: int | None
) -> Labels:
    """Return the words on the picture of a run that has `drawn` so many of `count` gathers."""
    source, time_unit = inputs.source, inputs.source.string("unit1")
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
    if drawn < (count or 0):
        title += f", {drawn} resumed gathers of {count}"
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
        tuple(line.key_names) or ("Gather",),
    )
