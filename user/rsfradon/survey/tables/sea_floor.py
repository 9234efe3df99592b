"""seafloor=: the sea floor's two-way time at each gather."""

from ...base.errors import RadonError
from ...formats.dataset import side_array
from ...formats.traces.headers import SIZES, Word
from ...geometry import Gather
from ..inputs import Inputs
from ..lines.base import Line
from ..units import seconds_per_unit
from .columns import one_time_each


class SeaFloorTimes:
    """The times come from a number, from a table, or from a trace header in ms."""

    def __init__(self, inputs: Inputs, line: Line) -> None:
        value, self._line = inputs.options.separation.seafloor, line
        is_header = isinstance(value, str) and (value in SIZES or Word.named(value))
        self._header, self._picks = str(value) if is_header else None, None
        if value is not None and not is_header:
            opener = side_array if isinstance(value, float) else inputs.opener
            self._picks = one_time_each(opener("seafloor", value), "seafloor", line)
            if (earliest := self._picks.values.min()) > line.end:
                raise RadonError(
                    f"seafloor={earliest:g} is past the record's end, {line.end:g}; "
                    "times are in the unit of axis 1, not in ms"
                )

    def at(self, gather: Gather) -> float | None:
        if self._picks:
            time = float(self._picks.of(gather).values[0])
        elif self._header and gather.samples.any():
            time = self._line.seconds(gather, self._header) / seconds_per_unit(self._line.source)
        else:
            return None
        if not time > 0:
            raise RadonError(
                f"seafloor= is {time:g} at gather {gather.number + 1}; it must be above 0"
            )
        return time
