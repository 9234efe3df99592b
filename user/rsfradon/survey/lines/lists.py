"""Cut a list of traces where its key changes: SEG-Y, SU, or RSF with a tfile."""

import logging
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...base.limits import MOST_TRACES, MOST_TRACES_UNDER_A_KEY
from ...formats.remembered import file_mark
from ...formats.source import Keys
from ...formats.traces.coordinates import COORDINATES
from ...formats.traces.header_table import Headers
from ...formats.traces.trace_file import TraceFile
from ...formats.traces.trace_list import TraceList
from ..inputs import Inputs
from .cutter import Cutter, Record
from .sorting import TRACES_SEEN, sorting_key

# The values of a gather's keys; and the rows of some traces' headers, perhaps with their samples.
Key = tuple[float, ...]
Block = tuple[ndarray, ...]

# The traces that are read at a time.
_BLOCK = 256
# The gathers whose keys are remembered, to notice one that comes back.
_MEMORY = 100_000


class ListCutter(Cutter):
    """With adj=n, the input is an RSF cube of the gathers' panels, each of `panel_size` samples."""

    is_list, row_name = True, "iline"

    def __init__(self, inputs: Inputs, traces: TraceFile | TraceList, panel_size: int = 0) -> None:
        super().__init__(inputs.source)
        options, remembered = inputs.options, inputs.remembered
        self.traces, self.panel_size, self.can_scan = traces, panel_size, traces.can_scan
        self.key_names = [name.strip() for name in options.survey.key.split(",")]
        if options.task.adj and "key" not in options.given:
            self.key_names = [sorting_key(traces.first_headers(TRACES_SEEN))]
            if self.key_names != ["cdp"]:
                said = Message("cdp forms no gathers, so {key}{} is used", self.key_names[0])
                inputs.tally.warn(said, logging.INFO)
        self.offkey, self.offset_file = options.survey.offkey, inputs.file("offset")
        offset_names = COORDINATES if self.offkey == "xy" else [self.offkey]
        for name in [*self.key_names, *([] if self.offset_file else offset_names)]:
            Headers(np.zeros(0), traces.layout).require(name)
        has_y_file = options.line.yoffset is not None or remembered.text("yoffset")
        self.has_spans = options.panel.is_3d and self.offkey == "xy" and not has_y_file
        self._most = MOST_TRACES if options.panel.is_3d else MOST_TRACES_UNDER_A_KEY
        if panel_size:
            # A panel of an older format was made with padding as gathers of its own.
            self.joins_strays = bool(remembered.text("strays"))
            self.first_delay = remembered.number("delay") if remembered.text("delay") else None
        elif options.survey.o1 is None:
            # sfsegyread takes o1 from the first trace, and a window in time moves it.
            is_moved = isinstance(traces, TraceList) and self.time.o
            self.first_delay = float(traces.headers(0, 1).delays[0]) if is_moved else self.time.o

    def record(self, number: int, start: int, stop: int, with_samples: bool) -> Record:
        if with_samples and not self.panel_size:
            headers, samples = self.traces.traces(start, stop - start)
            missing = self.source.missing(start * self.time.n, samples.size)
            return Record(start, stop, headers, samples, missing)
        size = self.panel_size
        panel = self.source.read(number * size, size) if with_samples else None
        return Record(start, stop, self.traces.headers(start, stop - start), panel)

    def records(self, with_samples: bool) -> Iterator[Record]:
        """Strays go with the gather before them, or with one after them whose key is zero too."""
        gather: list[Block] = []
        strays: list[Block] = []
        seen: dict[Key, None] = {}
        first, current = 0, None
        for position, key, run in self._runs(with_samples):
            is_same = key is None or current in (None, key)
            if is_same and position + len(run[0]) - first > self._most:
                raise self.too_many_traces(f"over {self._most:,.0f}")
            if key is None:
                strays.append(run)
                continue
            if current is not None and key != current:
                if key in seen:
                    raise self._unsorted(key, position)
                if any(key):
                    gather, strays = gather + strays, []
                yield (record := self._joined(first, gather))
                gather, first = [], record.stop
            gather += [*strays, run]
            strays, current, seen[key] = [], key, None
            if len(seen) > 2 * _MEMORY:
                seen = dict.fromkeys(list(seen)[_MEMORY:])
        yield self._joined(first, gather + strays)

    def to_remember(self, fold: int, count: int | None, has_delays: bool) -> Keys:
        keys: Keys = {"key": ",".join(self.key_names), "offkey": self.offkey, "nx": fold}
        # Offsets travel in the headers, unless they came from elsewhere.
        keys |= {"strays": "joined", "offset": file_mark(self.offset_file)}
        if isinstance(self.traces, TraceFile):
            return keys | {name: self.source.overridden.get(name) for name in ("d1", "o1")}
        delay = self.first_delay if has_delays else None
        return keys | {"tfile": file_mark(self.traces.table), "gathers": count, "delay": delay}

    def too_many_traces(self, count: str) -> RadonError:
        return RadonError(
            Message(
                "{} has {} traces under one {}; "
                "name the header that tells its gathers apart with {key}",
                self.source.name,
                count,
                ",".join(self.key_names),
            )
        )

    def _runs(self, with_samples: bool) -> Iterator[tuple[int, Key | None, Block]]:
        """Yield stretches of traces of one key, each with its place. Strays have no key."""
        position, read = 0, self.traces.traces if with_samples else self._headers_alone
        while (found := read(position, _BLOCK))[0].count:
            headers, *samples = found
            keys = np.stack([headers[name] for name in self.key_names], axis=1)
            is_stray = headers.is_stray(self.key_names) & self.joins_strays
            changes = (keys[1:] != keys[:-1]).any(axis=1) | (is_stray[1:] != is_stray[:-1])
            for start, stop in pairwise([0, *(1 + np.flatnonzero(changes)).tolist(), len(keys)]):
                key = None if is_stray[start] else tuple(keys[start].tolist())
                yield position + start, key, tuple(a[start:stop] for a in (headers.rows, *samples))
            position += len(keys)

    def _headers_alone(self, first: int, count: int) -> tuple[Any, ...]:
        return (self.traces.headers(first, count),)

    def _joined(self, first: int, blocks: list[Block]) -> Record:
        rows, *samples = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        return Record(first, first + len(rows), Headers(rows, self.traces.layout), *samples)

    def _unsorted(self, key: Key, trace: int) -> RadonError:
        names = self.key_names
        said = " ".join(f"{name}={value:.12g}" for name, value in zip(names, key, strict=True))
        return RadonError(
            Message(
                "{} is not sorted by {}: {} comes back at trace {}; "
                "sort it, or name the headers that it is sorted by with {key}",
                self.source.name,
                ",".join(names),
                said,
                trace + 1,
            )
        )
