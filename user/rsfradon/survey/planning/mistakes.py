"""Set-ups that can run, but hardly as the user meant. Each gets one line."""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray

from ...base.errors import Message, Name, Text
from ...dsp.smoothing import quantile
from ...formats.source import Source
from ...gather.axes import Axes
from ...geometry import Geometry
from ..inputs import Inputs
from ..lines.line import Line
from ..lines.list_checks import doubts_on_gathers
from ..tables.zone_rules import ZoneRules
from .plan import Plan
from .settings import Tables


def likely_mistake(
    inputs: Inputs, line: Line, axes: Axes, plan: Plan, tables: Tables
) -> Text | None:
    """Return the first mistake that is found, since one often looks like several."""
    geometry = axes.line
    found = [*doubts_on_gathers(line), *tables.doubts]
    found += _of_new_offsets(inputs)
    found += [*_of_offsets(inputs, line, geometry), *_of_units(geometry, line.fold)]
    if zones := tables.zones:
        # An axis that the program chose may grow to many times its length.
        growth = 10 if plan.widens and axes.requests.are_open[0] else 0
        found += [*_of_times(inputs, zones, line), *_of_velocities(zones, geometry, growth)]
        found += _of_slopes(inputs, zones, geometry, growth)
    return found[0] if found else None


def _of_new_offsets(inputs: Inputs) -> Iterator[Text]:
    task, given = inputs.options.task, inputs.options.given
    is_file = isinstance(inputs.source, Source)
    if task.adj and task.result == "fit" and ("nx" in given or (is_file and {"ox", "dx"} & given)):
        yield Message(
            "{result:fit} has the input's offsets, whatever {nx} {ox} {dx} say; give "
            "{result:filled}"
        )
    elif task.result == "filled" and is_file and "nx" not in given and {"ox", "dx"} & given:
        yield Message("{ox} and {dx} are ignored without {nx}, so the offsets stay the input's")


def _of_offsets(inputs: Inputs, line: Line, geometry: Geometry) -> Iterator[Text]:
    """Yield a remark if the offsets seem to be trace numbers, or all alike, or several gathers'."""
    source, x = inputs.source, line.extent[: line.fold]
    has_plain_offsets = not geometry.crossline and geometry.curve.name != "table"
    if not (inputs.options.task.adj and line.fold > 1 and has_plain_offsets):
        return
    if line.cube and not line.cube.file and x[0] in (0, 1) and x[1] - x[0] == 1:
        taken = f"the offsets are taken as {x[0]:g}, {x[1]:g}, {x[1] + 1:g}, ..."
        if head := source.string("head"):
            yield Message(
                "{} and all traces as one gather; for a list of traces give {tfile}{}", taken, head
            )
        elif not source.string("d2"):
            yield Message(
                "{} since the header has no o2 and d2; put them there, or give {offset}", taken
            )
        elif abs(geometry.curve.x0) > 3 * x[-1]:
            yield Message(
                "{} far short of {x0}{:g}; give {offset} or {tfile}", taken, geometry.curve.x0
            )
    elif len(x) > 2 and not np.ptp(line.extent):
        yield Message("all offsets are {:g}, so no moveout can be told; check {offset}", x[0])
    elif inputs.options.survey.tfile is None and (restarts := _restarts(x)):
        yield (
            Message(
                "the {} offsets start over {} times, yet are taken as one gather; for a list "
                "of gathers give {tfile}, or the {key} that tells them apart",
                len(x),
                restarts,
            )
        )


def _restarts(x: ndarray) -> int:
    """Count the steps against a list's prevailing direction that take it back to its start."""
    for values in (x, abs(x)):
        steps = np.diff(values) * np.sign(np.sign(np.diff(values)).sum())
        back = int(np.count_nonzero(steps < -0.4 * np.ptp(values)))
        if back >= 2 and np.mean(steps > 0) > 0.75 and len(x) >= 8 * back:
            return back
    return 0


def _of_units(geometry: Geometry, fold: int) -> Iterator[Text]:
    """Yield a remark if p, x0 and the offsets seem to be in different units."""
    time, curve = geometry.time, geometry.curve
    far, record = float(abs(geometry.offsets - curve.origin).max()), time.n * time.d
    times = geometry.arrival(np.array(max(time.o, 0) + record / 2), geometry.moveouts)
    moveouts = np.ptp(times, axis=1)
    typical = quantile(moveouts, 0.5)
    has_x0 = curve.family.invariant and curve.x0 != 1
    if has_x0 and 0 < 100 * far < abs(curve.x0 - curve.origin) and fold > 5:
        yield Message(
            "the offsets reach {:g}, and {x0}{:g}; give both in one unit, m or km", far, curve.x0
        )
    elif 0 < moveouts.max() < time.d / 2 and geometry.p.n > 1 and fold > 5:
        yield (
            "no curve bends by half a sample across the gather; "
            "p and the offsets must share a unit, such as s/m with m"
        )
    elif typical > 5 * (abs(time.o) + record):
        yield (
            f"the curves take {typical:.3g} s, on a record of {record:g} s; "
            "p and the offsets must share a unit: not s/km with m"
        )


def _of_times(inputs: Inputs, zones: ZoneRules, line: Line) -> Iterator[Text]:
    end, given = line.end, inputs.options.separation
    unit = f"times are in {inputs.source.string('unit1') or 's'}, as on axis 1"
    if zones.starts and (start := zones.starts.values.min()) >= end:
        yield Message(
            "{tstart}{:g} is past the record's end, {:g}, so nothing is removed; {}",
            start,
            end,
            unit,
        )
    times = np.array(given.tcut or [])
    late = times[times > 0]
    if len(times) > 1 and len(late) and late.min() > end and late.max() > 10 * end:
        yield Message(
            "{tcut} has times up to {:g}, and the record ends at {:g}; {}", late.max(), end, unit
        )


def _of_velocities(zones: ZoneRules, geometry: Geometry, growth: float) -> Iterator[Text]:
    if "vcut" not in zones.cuts:
        return
    speeds, unit = zones.cuts["vcut"].values, "give it in the offsets' unit, m/s with m"
    if 1 / speeds.max() >= geometry.row_slownesses.max() * (1 + growth):
        yield Message(
            "{vcut}{:g} is slower than every curve, so it parts nothing; {}", speeds.max(), unit
        )
    elif 0 < geometry.distances.max() / speeds.min() < geometry.time.d / 2:
        yield Message("{vcut}{:g} crosses the spread within half a sample; {}", speeds.min(), unit)


def _of_slopes(
    inputs: Inputs, zones: ZoneRules, geometry: Geometry, growth: float
) -> Iterator[Text]:
    given, p = inputs.options.separation, geometry.row_slopes
    name = "plow" if given.pcut is None else "pcut"
    if zones.cuts.keys() != {name}:
        return
    cuts = zones.cuts[name].values
    axis, reach = f"the p axis, {p.min():g} to {p.max():g}", growth * np.ptp(p)
    outcomes = ["nothing is rejected", "every p is rejected"]
    is_turned = (name == "plow") != (given.reject == "fast")
    if cuts.min() >= p.max() + reach:
        unit = (
            Message("; p is in the time axis's unit, not in ms")
            if cuts.min() / 1000 < p.max()
            else ""
        )
        yield Message(
            "{}{:g} lies beyond {}, so {}{}",
            Name(name),
            cuts.min(),
            axis,
            outcomes[is_turned],
            unit,
        )
    elif cuts.max() < p.min() - reach:
        yield Message(
            "{}{:g} lies below {}, so {}", Name(name), cuts.max(), axis, outcomes[not is_turned]
        )
