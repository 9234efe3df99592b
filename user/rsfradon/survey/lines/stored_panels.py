"""Decode the panels of an SU or SEG-Y file, which carry the trace headers of their gathers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ...base.errors import Message, RadonError
from ...formats.dataset import ArrayDataset, Records
from ...formats.traces import panels
from ...formats.traces.header_table import Headers
from ...formats.traces.new_traces import headers_at, renumbered
from ...formats.traces.trace_file import TraceFile
from ...geometry import Axis
from ..inputs import Inputs
from .cutter import Record
from .lists import ListCutter

# All panels of a file must agree in these.
_SHARED_KEYS = ("n2", "o2", "d2", "radon_curve", "radon_x0", "radon_aa", "radon_offset")


class PanelDecoder(ListCutter):
    """Each panel has `rows` traces. nx=, ox= and dx=, or offset=, ask for new traces."""

    def __init__(self, inputs: Inputs, file: TraceFile, rows: int) -> None:
        if not inputs.remembered.text("nx"):
            raise RadonError(
                Message(
                    "{adj:n} needs whole panels of these programs, and {} starts with none",
                    file.name,
                )
            )
        super().__init__(inputs, file, rows * file.shape[0])
        self._file, self._rows, self._new_offsets = file, rows, self._asked_for(inputs)
        if self._new_offsets:
            self.offset_file = self._new_offsets.dataset
        lead = inputs.remembered.number("lead", 0) * self.time.d
        if "o1" in file.overridden:
            self.time = replace(self.time, o=self.time.o - lead)
        else:
            self.first_delay = self.time.o + lead

    def records(self, with_samples: bool) -> Iterator[Record]:
        start = 0
        for number in count():
            if not (found := self._decoded(number, start)):
                return
            yield found
            start = found.stop

    def record(self, number: int, start: int, stop: int, with_samples: bool) -> Record:
        found = self._decoded(number, start)
        assert found is not None
        return found

    def _decoded(self, number: int, start: int) -> Record | None:
        file, where = self._file, f"panel {number + 1} of {self._file.name}"
        first, first_samples = file.traces(start, 1)
        if not first.count:
            return None
        sizes = panels.sizes(first.rows, file.layout)
        if sizes is None or sizes.traces < self._rows:
            raise panels.damaged(where)
        rest, samples = file.traces(start + 1, sizes.traces - 1)
        keys, rows = panels.unpacked(np.vstack([first.rows, rest.rows]), file.layout, where)
        stored = {name: str(keys[name]) for name in _SHARED_KEYS if keys.get(name) is not None}
        if any(file.string(name) != stored.get(name) for name in _SHARED_KEYS):
            raise RadonError(f"{where} has other axes than the first; take each run's back apart")
        headers = Headers(rows, file.layout)
        if self._new_offsets:
            offsets = self._new_offsets.take(number, 1)[0].astype(np.float64)
            headers = headers_at(headers, headers.offsets(self.offkey), offsets, self.offkey)
            headers = renumbered(headers, number * len(offsets))
        panel, after = np.split(np.vstack([first_samples, samples]), [self._rows])
        auxiliary = after[: headers.is_auxiliary.sum()] if self.joins_strays else None
        return Record(start, start + sizes.traces, headers, panel, auxiliary=auxiliary)

    def _asked_for(self, inputs: Inputs) -> Records | None:
        """Return the offsets of the traces to be made: one set, or one for each gather."""
        given, file = inputs.options.line, self.offset_file
        if file and given.offset is not None and not inputs.remembered.text("offset"):
            sizes = [n for n in file.shape if n > 1] or [1]
            return Records(file, given.nx or sizes[0], None, "one a trace")
        if not {"nx", "ox", "dx"} & inputs.options.given:
            return None
        if given.nx is None or given.ox is None or given.dx is None:
            raise RadonError(
                Message("new traces for these panels need all of {nx} {ox} {dx}, or {offset}")
            )
        even = ArrayDataset("the new offsets", Axis(given.nx, given.ox, given.dx).values)
        return Records(even, given.nx, 1, "")
