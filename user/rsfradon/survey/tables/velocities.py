"""Velocities from a table of picks, from an RSF file, or from the traces of SEG-Y or SU."""

from functools import partial
from itertools import count

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.dataset import Dataset
from ...formats.titles import METRES, first_word, kind_of_velocity, length_in, title_of
from ...formats.traces.trace_file import TraceFile
from ...geometry import Axis, Function, Gather
from ...velocity.units import likeliest_factor, stray_pick
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from ..lines.selection import Selection
from .columns import from_table, in_axis_unit, title_for, with_titles
from .picks import Picks, picks_by_gather, picks_by_place, same_for_all

_BLOCK = 1024
# Depths beyond this multiple of the record's end show that the record's axis is not depth.
_TOO_DEEP = 10
# A lone row whose least value is over this share of its greatest is a list of velocities.
_ALIKE = 0.3
# The factors that mend velocities in a wrong unit, or that half-offsets would call for.
_HALF = 0.5
_SLIPS = {
    METRES["ft"]: "as ft/s, with offsets in metres",
    1 / METRES["ft"]: "as m/s, with offsets in feet",
    1 / METRES["km"]: "as m/s, with offsets in km",
    _HALF: "if the offsets are half-offsets",
}


class Velocities:
    """These are rms velocities in the offsets' unit, on gathers of the axis `time`.

    Those that are `for_nmo` must flatten the events, and are checked against them.
    """

    def __init__(
        self, inputs: Inputs, dataset: Dataset, line: Line, time: Axis, for_nmo: bool = False
    ) -> None:
        self._name, self._line, self._options = dataset.name, line, inputs.options
        self._picks, title = _picks(inputs, dataset, line, time, for_nmo)
        if (kind := kind_of_velocity(title)) != "rms":
            raise RadonError(f"{dataset.name} holds {kind} velocities, by its title; give rms ones")
        if self._picks.values.min() <= 0:
            raise RadonError(f"{dataset.name} holds a velocity that is not above zero")
        is_traces = isinstance(dataset, TraceFile)
        self._unit, self._is_checked = length_in(title), for_nmo and inputs.options.task.adj
        self._factor = self._stated_factor(self._unit, must_tell=not is_traces)
        # A piped cube shows no gather ahead, so its first one will do.
        if self._is_checked and (gather := line.fullest_gather()):
            self._check_unit(gather)
        self.knots, self.values = self._picks.knots, self._picks.values * self._factor

    def of(self, gather: Gather) -> Function:
        if self._is_checked:
            self._check_unit(gather)
        knots, values = self._picks.of(gather)
        if values.min() <= 0:
            raise RadonError(
                f"{self._name} holds a velocity that is not above zero, "
                f"for gather {gather.number + 1}"
            )
        return Function(knots, values * self._factor)

    def _stated_factor(self, unit: str | None, must_tell: bool) -> float:
        """Return the factor from a unit that the file names. The offsets may name none."""
        if unit is None:
            return 1.0
        line = self._line
        per_time = seconds_per_unit(line.source)
        known = METRES.get((line.offset_unit or "").lower())
        if known or unit == "m" or not must_tell:
            return per_time * METRES[unit] / (known or METRES[unit])
        factors = sorted({per_time * METRES[unit] / METRES[one] for one in (unit, "m", "ft")})
        gather = line.fullest_gather()
        factor = gather and likeliest_factor(gather, self._picks.of(gather), factors)
        if not factor:
            raise RadonError(
                f"{self._name} is in {unit}/s, and neither the file nor its events tell the "
                "offsets' unit; give velocities in that unit, with none in their title"
            )
        self._is_checked = False
        return float(factor)

    def _check_unit(self, gather: Gather) -> None:
        """Take the velocities in another unit, if the gather's events plainly call for it."""
        self._is_checked, scale = False, 2 if self._options.raw.half else 1
        picks = self._picks.of(gather)
        slip = likeliest_factor(
            gather, Function(picks.knots, picks.values * self._factor), [1, *_SLIPS], scale
        )
        if slip in (None, 1):
            return
        fault = f"{self._name} fits the events only {_SLIPS[slip]}"
        if slip == _HALF:
            raise RadonError(Message("{}; give {half:y} if they are, or mend the picks", fault))
        if self._options.task.writes_panel:
            raise RadonError(f"{fault}; give the velocities in the offsets' unit")
        self._line.inputs.tally.warn(f"{fault}, and is taken so")
        self._factor *= slip


def _picks(
    inputs: Inputs, dataset: Dataset, line: Line, time: Axis, for_nmo: bool
) -> tuple[Picks, str]:
    """Return the picks as the file has them, and the words that it has for them."""
    if isinstance(dataset, TraceFile):
        unit = dataset.layout.offset_unit
        return _of_traces(dataset, line), f"{unit}/s" if unit else ""
    has_axis = bool(dataset.string("d1"))
    words = " ".join(dataset.string(key) or "" for key in ("label", "unit"))
    if dataset.size == 1:
        return same_for_all(np.zeros(1), dataset.read_finite(0, 1).astype(np.float64)), words
    if not has_axis and (len(dataset.titles) > 1 or dataset.shape[0] in {2, 3, 4} - {time.n}):
        row = dataset.read_finite(0, dataset.shape[0])
        if not dataset.titles and dataset.size == len(row) and row.min() > _ALIKE * row.max():
            raise RadonError(
                f"{dataset.name} has {len(row)} values and no times; give rows of time and velocity"
            )
        table = with_titles(dataset, "time", "velocity")
        is_depth = first_word(title_of("time", table.titles) or "") in ("depth", "z")
        if is_depth and table.column(title_for(table, "time")).max() > _TOO_DEEP * line.end:
            raise RadonError(f"{dataset.name} has velocities by depth; give them by two-way time")
        if for_nmo:
            _refuse_stray_picks(table)
        return from_table(table, "time", "velocity", line), title_for(table, "velocity")
    # sfnmo takes one velocity for each sample, and never looks at their axis.
    if dataset.shape[0] == time.n and dataset.number("d1", 1.0) == 1:
        times = time.values
    elif has_axis:
        times = _times(dataset, line)
    else:
        raise RadonError(f"{dataset.name} needs the times of its velocities: give them a column")
    selection = Selection(line)
    select = inputs.options.survey.select
    is_selected = select is not None
    is_selected &= dataset.string("radon_select") == select or (
        selection.count != line.count and dataset.size == len(times) * (selection.count or 0)
    )
    picks = picks_by_gather(
        dataset, times, line, "velocities by time", selection if is_selected else None
    )
    return picks, " ".join([words, *dataset.titles])


def _refuse_stray_picks(table: Dataset) -> None:
    times, values = (table.column(title_for(table, one)) for one in ("time", "velocity"))
    if values.min() > 0 and (row := stray_pick(times, values)) is not None:
        raise RadonError(
            f"{table.name} has the velocity {values[row]:g} in row {row + 1} of its picks, which "
            "does not go with the others; mend that row"
        )


def _times(dataset: Dataset, line: Line) -> ndarray:
    times = dataset.axis(1).values
    if (unit := seconds_per_unit(dataset)) != 1 or dataset.string("unit1") == "s":
        return times * unit / seconds_per_unit(line.source)
    return in_axis_unit(times, dataset.name, line)


def _of_traces(file: TraceFile, line: Line) -> Picks:
    """Return the picks of velocity traces, which are read as they are needed."""
    if not file.can_scan:
        raise RadonError(f"{file.name} holds velocity traces, so it cannot be a pipe")
    if file.layout.is_depth and line.source.string("label1") != "Depth":
        raise RadonError(f"{file.name} has velocities by depth; give them by two-way time")
    names, found = ("iline", "xline", "cdp"), []
    for first in count(0, _BLOCK):
        if not (headers := file.headers(first, _BLOCK)).count:
            break
        found.append([headers[name].astype(np.float64) for name in names])
    places, times = dict(zip(names, np.hstack(found), strict=True)), _times(file, line)

    def picked(number: int) -> Function:
        values = file.traces(number, 1)[1][0].astype(np.float64)
        if not values.min() > 0:
            raise RadonError(
                f"trace {number + 1} of {file.name} holds a velocity that is not above zero"
            )
        return Function(times, values)

    if len(places["cdp"]) == 1:
        return same_for_all(*picked(0))
    has_inlines = line.places("iline") != (0, 0) and places["iline"].any()
    for keys in (["iline", "xline"], ["cdp"])[not has_inlines :]:
        points, numbers = np.unique([places[key] for key in keys], return_index=True, axis=1)
        if len(numbers) == len(places["cdp"]):
            at = partial(lambda order, i: picked(int(order[i])), numbers)
            return picks_by_place(file.name, keys, points.T, at, line)
    raise RadonError(f"{file.name} needs one trace for each cdp, or for each iline and xline")
