"""The words on the picture of qc=."""

import numpy as np

from ...geometry import Geometry
from ...review.drawing import Labels
from ...review.wording import moveout_offset
from ..inputs import Inputs
from ..lines.base import Line
from ..units import seconds_per_unit
from .axis_keys import p_axis_keys
from .plan import Plan


def picture_labels(inputs: Inputs, line: Line, widest: Geometry, plan: Plan, drawn: int) -> Labels:
    """Return the words on the picture of a run that has seen so many gathers."""
    source, time_unit = inputs.source, inputs.source.string("unit1")
    keys = p_axis_keys(widest, time_unit, line.offset_unit)
    p, third = (
        f"{keys.get(f'label{i}')} ({keys.get(f'unit{i}')})".removesuffix(" ()") for i in (2, 3)
    )
    p_scale = 1.0
    if (far := moveout_offset(widest, plan.checks.speaks_of_moveout)) and not widest.crossline:
        p = f"Moveout at offset {far:g} ({time_unit or 's'})"
        p_scale = float(widest.curve.g(np.array(far)))
    title = f"{inputs.options.program.name} on {source.name}"
    if inputs.options.raw.vnmo is not None:
        title += ", shown after NMO"
    if drawn < (line.count or 0):
        title += f", {drawn} resumed gathers of {line.count}"
    down = f"{source.string('label1') or 'Time'} ({'s' if time_unit is None else time_unit})"
    offset = f"Offset ({line.offset_unit or 'as given'})"
    return Labels(
        title,
        down.removesuffix(" ()"),
        offset,
        p,
        third,
        p_scale,
        seconds_per_unit(source),
        plan.separates,
    )
