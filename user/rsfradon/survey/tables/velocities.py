"""Velocities from a table of picks, from an RSF file, or from the traces of SEG-Y or SU."""

from itertools import count

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import Dataset
from ...formats.source import Source
from ...formats.titles import METRES, first_word, kind_of_velocity, length_in, title_of
from ...geometry import Axis, Function, Gather
from ...velocity.units import likeliest_factor
from ..lines.base import Line
from ..units import seconds_per_unit
from .columns import from_table, in_axis_unit, title_for, titled
from .picks import Picks, PicksByGather, PicksByPlace

_BLOCK = 1024
# Depths of so many times the record's end show that its axis is not depth.
_TOO_DEEP = 10


class Velocities(Picks):
    """These are rms velocities in the offsets' unit, on gathers of the axis `time`."""

    def __init__(self, dataset: Dataset, line: Line, time: Axis) -> None:
        self._name, (self._picks, title) = dataset.name, _picks(dataset, line, time)
        if (kind := kind_of_velocity(title)) != "rms":
            raise RadonError(f"{dataset.name} holds {kind} velocities, by its title; give rms ones")
        if self._picks.values.min() <= 0:
            raise RadonError(f"{dataset.name} holds a velocity that is not above zero")
        self._factor = self._to_offsets_unit(length_in(title), line)
        self.knots, self.values = self._picks.knots, self._picks.values * self._factor

    def of(self, gather: Gather) -> Function:
        knots, values = self._picks.of(gather)
        if values.min() <= 0:
            raise RadonError(
                f"{self._name} holds a velocity that is not above zero, "
                f"for gather {gather.number + 1}"
            )
        return Function(knots, values * self._factor)

    def _to_offsets_unit(self, unit: str | None, line: Line) -> float:
        """Return the factor from a unit that the file names. The offsets may name none."""
        if unit is None:
            return 1.0
        per_time, known = (
            seconds_per_unit(line.source),
            METRES.get((line.offset_unit or "").lower()),
        )
        if known or unit == "m":
            return per_time * METRES[unit] / (known or 1.0)
        factors = sorted({per_time * METRES[unit] / METRES[one] for one in (unit, "m", "ft")})
        gather = line.fullest_gather()
        factor = gather and likeliest_factor(gather, self._picks.of(gather), factors)
        if not factor:
            raise RadonError(
                f"{self._name} is in {unit}/s, and neither the file nor its events tell the "
                "offsets' unit; give velocities in that unit, with none in their title"
            )
        return float(factor)


def _picks(dataset: Dataset, line: Line, time: Axis) -> tuple[Picks, str]:
    """Return the picks as the file has them, and the words that it has for them."""
    if isinstance(dataset, Source) and dataset.has_trace_headers:
        return _of_traces(dataset, line), ""
    has_axis = bool(dataset.string("d1"))
    words = " ".join(dataset.string(key) or "" for key in ("label", "unit"))
    if dataset.size == 1:
        return Picks(Function(np.zeros(1), dataset.read_finite(0, 1).astype(np.float64))), words
    if not has_axis and (len(dataset.titles) > 1 or dataset.shape[0] in {2, 3, 4} - {time.n}):
        table = titled(dataset, "time", "velocity")
        is_depth = first_word(title_of("time", table.titles) or "") in ("depth", "z")
        if is_depth and table.column(title_for(table, "time")).max() > _TOO_DEEP * line.end:
            raise RadonError(f"{dataset.name} has velocities by depth; give them by two-way time")
        return from_table(table, "time", "velocity", line), title_for(table, "velocity")
    # sfnmo takes one velocity for each sample, and never looks at their axis.
    if dataset.shape[0] == time.n and dataset.number("d1", 1.0) == 1:
        times = time.values
    elif has_axis:
        times = _times(dataset, line)
    else:
        raise RadonError(f"{dataset.name} needs the times of its velocities: give them a column")
    return PicksByGather(dataset, times, line, "velocities by time"), " ".join(
        [words, *dataset.titles]
    )


def _times(dataset: Dataset, line: Line) -> ndarray:
    times = dataset.axis(1).values
    if (unit := seconds_per_unit(dataset)) != 1 or dataset.string("unit1") == "s":
        return times * unit / seconds_per_unit(line.source)
    return in_axis_unit(times, dataset.name, line)


def _of_traces(file: Source, line: Line) -> Picks:
    """Return the picks of velocity traces, which are read as they are needed."""
    from ...formats.traces.trace_file import TraceFile

    assert isinstance(file, TraceFile)
    if not file.can_scan:
        raise RadonError(f"{file.name} holds velocity traces, so it cannot be a pipe")
    if file.layout.is_depth and line.source.string("label1") != "Depth":
        raise RadonError(f"{file.name} has velocities by depth; give them by two-way time")
    names, found = ("iline", "xline", "cdp"), []
    for first in count(0, _BLOCK):
        if not len(headers := file.headers(first, _BLOCK)):
            break
        found.append([file.field(headers, name).astype(np.float64) for name in names])
    places, times = dict(zip(names, np.hstack(found), strict=True)), _times(file, line)

    def picked(number: int) -> Function:
        values = file.traces(number, 1)[1][0].astype(np.float64)
        if not values.min() > 0:
            raise RadonError(
                f"trace {number + 1} of {file.name} holds a velocity that is not above zero"
            )
        return Function(times, values)

    if len(places["cdp"]) == 1:
        return Picks(picked(0))
    has_inlines = line.places("iline") != (0, 0) and places["iline"].any()
    for keys in (["iline", "xline"], ["cdp"])[not has_inlines :]:
        points, numbers = np.unique([places[key] for key in keys], return_index=True, axis=1)
        if len(numbers) == len(places["cdp"]):
            return PicksByPlace(file.name, keys, points.T, lambda i: picked(int(numbers[i])), line)  # noqa: B023
    raise RadonError(f"{file.name} needs one trace for each cdp, or for each iline and xline")
