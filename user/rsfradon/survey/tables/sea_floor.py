"""seafloor=: the sea floor's two-way time at each gather."""

from typing import cast

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.dataset import Dataset
from ...formats.titles import METRES, is_depth, unit_of_length
from ...formats.traces.header_table import Headers
from ...formats.traces.headers import POSITIONS, SCALARS, SIZES, Word
from ...geometry import Gather
from ...velocity.sea_floor import two_way_seconds
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from .columns import one_time_each, times_in

# A time past the record's end is a null if it is this multiple of the table's median.
_FAR_OFF = 1.5
# A receiver lies on the sea floor if their depths differ by under this share.
_ON_THE_FLOOR = 0.1
# A node's first multiple crosses the water three times, and a streamer's four. So for a node the
# sea floor counts at this share of its two-way time.
_OF_A_NODE = 0.75


class SeaFloorTimes:
    """The times come from a number, a table or a trace header. The last two may hold depths."""

    def __init__(self, inputs: Inputs, line: Line) -> None:
        value, self._line = inputs.options.separation.seafloor, line
        is_header = isinstance(value, str) and (value in SIZES or Word.named(value))
        self._header, self._picks = str(value) if is_header else None, None
        self.is_given, self._is_depth = (
            value is not None,
            SCALARS.get(self._header or "") == "scalel",
        )
        if value is not None and not is_header:
            self._picks = one_time_each(
                inputs.opener("seafloor", value), "seafloor", line, self._column
            )
            self._refuse_past_the_end(self._picks.values.min(), "")

    def at(self, gather: Gather) -> float | None:
        line, where = self._line, f" at {gather.name}"
        if self._picks:
            time = float(self._picks.of(gather).values[0])
        elif not (self._header and gather.samples.any()):
            return None
        elif self._is_depth:
            time = float(self._of_depths(abs(self._in_header(gather, self._header)), None))
            time *= _OF_A_NODE if self.lies_on_it(gather) else 1
        else:
            time = self._in_header(gather, self._header) / seconds_per_unit(line.source)
        if not time > 0:
            raise RadonError(Message("{seafloor} is {:g}{}; it must be above 0", time, where))
        self._refuse_past_the_end(time, where, gather.time.values[-1])
        return time

    def lies_on_it(self, gather: Gather) -> bool:
        """Say whether the receivers are ocean-bottom nodes, by their elevation and the depth."""
        if not (self._header and self._is_depth and "gelev" in gather.headers):
            return False
        depth, below = (abs(self._in_header(gather, name)) for name in (self._header, "gelev"))
        return abs(below - depth) < _ON_THE_FLOOR * depth

    def doubt(self, gather: Gather, given: float, seen: float) -> Message:
        """Return a remark on a sea floor that is given too late, or refuse such a depth."""
        where = gather.name
        fault = Message(
            "at {}, {seafloor} gives {:.3g} s, and the gather shows it at {:.3g}",
            where,
            given,
            seen,
        )
        if self._is_depth:
            raise RadonError(Message("{}; check the depth and its unit", fault))
        return Message("{}, so its first multiples stay; check the times and their unit", fault)

    def _in_header(self, gather: Gather, name: str) -> float:
        """Return the median over the live traces: of a depth, or of a time in seconds."""
        headers = cast(Headers, gather.headers)
        headers.require(name)
        is_time = POSITIONS["sut"] <= POSITIONS.get(name, 0) <= POSITIONS["mute"]
        other = headers.seconds(name) if is_time else headers[name] / 1000
        values = (headers.scaled(name) if self._is_depth else other)[self._line.is_live(headers)]
        return float(np.sort(values)[len(values) // 2])

    def _column(self, table: Dataset, title: str, line: Line) -> ndarray:
        values, self._is_depth = table.column(title).astype(np.float64), is_depth(title)
        times = (
            self._of_depths(values, unit_of_length(title))
            if self._is_depth
            else times_in(table, title, line)
        )
        is_odd = (times <= 0) | (times > max(line.end, _FAR_OFF * np.median(times)))
        if is_odd.any() and not is_odd.all():
            raise RadonError(
                f"{table.name} has {values[is_odd.argmax()]:g} in row {is_odd.argmax() + 1}, which "
                "is no sea floor of this record; mend that row"
            )
        return times

    def _of_depths(self, depths: ndarray | float, unit: str | None) -> ndarray:
        """Return depths in the unit of axis 1. Those that name no unit have the offsets', or m."""
        line = self._line
        metres = depths * METRES.get(unit or (line.offset_unit or "").lower(), 1.0)
        if (line.source.string("label1") or "").lower().startswith("depth"):
            return np.asarray(depths)
        return two_way_seconds(metres) / seconds_per_unit(line.source)

    def _refuse_past_the_end(self, time: float, where: str, end: float | None = None) -> None:
        if time > (end := self._line.end if end is None else end):
            raise RadonError(
                Message(
                    "{seafloor}{:g}{} is past the record's end, {:g}; times are in the unit "
                    "of axis 1, and in ms in a header",
                    time,
                    where,
                    end,
                )
            )
