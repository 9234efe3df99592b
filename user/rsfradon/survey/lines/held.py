"""Gathers that are in memory already, as the library's tasks are given them."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...formats.dataset import Dataset
from ...formats.traces.header_table import Headers
from ...geometry import Gather
from .cutter import Cutter, Record


class HeldCutter(Cutter):
    """Each gather's offsets, key and start time are written over whatever its headers say.

    `source` has the gathers' time axis. In `row_length` gathers in turn, each lies beside the next.
    """

    def __init__(self, source: Dataset, gathers: Sequence[Gather], row_length: int) -> None:
        super().__init__(source)
        self._gathers, self._row_length, first = gathers, row_length, gathers[0]
        self.first_delay, self.is_list = first.t0, bool(first.headers or first.key)
        self.has_places = bool(first.key or "cdp" in first.headers)
        if first.key and len({tuple(one.key.values()) for one in gathers}) == len(gathers):
            self.key_names = list(first.key)
        if "iline" in first.headers:
            self.row_name = "iline"

    def records(self, with_samples: bool) -> Iterator[Record]:
        return (self.record(i, i, i + 1, with_samples) for i in range(len(self._gathers)))

    def record(self, number: int, start: int, stop: int, with_samples: bool) -> Record:
        gather = self._gathers[number]
        own: dict[str, Any] = {"offset": gather.offsets, "delrt": 1000 * gather.t0, "tscalar": 0}
        own |= {"gather": number + 1, "row": number // self._row_length}
        unit = gather.origin and gather.origin.offset_unit
        headers = Headers.made_up(
            len(gather.samples), {**gather.headers, **gather.key, **own}, unit
        )
        return Record(start, stop, headers, gather.samples, gather.missing)
