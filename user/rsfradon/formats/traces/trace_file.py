"""A file or pipe of traces of one length, each after its header."""

from abc import abstractmethod
from dataclasses import dataclass
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..source import NamedOutput, Output, Places, Product, Source
from . import panels
from .headers import HEADER_BYTES, POSITIONS, SIZES
from .samples import IEEE, decoded, sample_bytes
from .trace_list import TraceList


@dataclass(frozen=True)
class Layout:
    """`order` is < or >, and `code` SEG-Y's for the samples. Places are in bytes."""

    order: str
    samples: int
    interval: float
    code: int = IEEE
    header: int = HEADER_BYTES
    start: int = 0
    trailer: bytes = b""
    # Of a result: whether its traces and headers are the input's, one for one.
    has_input_traces: bool = True

    @property
    def record(self) -> int:
        return self.header + self.samples * sample_bytes(self.code)

    def field(self, headers: ndarray, name: str) -> ndarray:
        """A view, so it can be written to."""
        at, size = POSITIONS[name], SIZES[name]
        kind = "u" if name in ("ns", "dt") else "i"
        return headers[:, at : at + size].view(f"{self.order}{kind}{size}")[:, 0]


class TraceFile(Source, TraceList):
    """A subclass finds the `Layout`, and makes the file header of a result."""

    # The header that scales the recording delay, if the format has one.
    delay_scalar: str | None = None
    offset_unit: str | None = None
    has_trace_headers = True

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        super().__init__(stream, path, name)
        self.can_scan = stream.seekable()
        self._origin = stream.tell() if self.can_scan else 0
        self.layout = layout = self.read_layout()
        self._next, self._end = 0, self.files[0].st_size - self._origin - len(layout.trailer)
        first = np.frombuffer(self.look_ahead(layout.header), np.uint8)[None]
        if first.size < layout.header:
            raise RadonError(f"{name} is truncated: it ends before its first trace")
        if not layout.samples or layout.interval <= 0:
            lacks = "sample interval, dt" if layout.samples else "number of samples, ns"
            raise RadonError(f"{name} gives no {lacks}")
        self._lengths = layout.field(first, "ns")[0], layout.field(first, "dt")[0]
        self.is_double = layout.code == 6
        self._keys = {"n1": layout.samples, "d1": layout.interval, "o1": self.delays(first)[0]}
        self.history = " ".join(f"{key}={value}" for key, value in self._keys.items())
        self.history += ' label1="Time" unit1="s"'
        self._panel_keys = panels.first_keys(self) if panels.sizes(first, layout) else {}

    @abstractmethod
    def read_layout(self) -> Layout:
        """Leaves the stream at the first trace."""

    def file_header(self, written: Layout) -> bytes:
        return b""

    def string(self, key: str) -> str | None:
        value = self._panel_keys.get(key, self._keys.get(key, {"unit1": "s"}.get(key)))
        return None if value is None else str(value)

    def read(self, start: int, count: int) -> ndarray:
        raise RadonError(f"{self.name} holds traces with headers; give an RSF or a text file")

    def named_output(self, product: Product, path: str, places: Places) -> NamedOutput:
        from .writer import NamedTraces

        return NamedTraces(self, product, path, places)

    def standard_output(self, product: Product, places: Places, hold: bool) -> Output:
        from .writer import StreamedTraces

        return StreamedTraces(self, product, hold)

    def headers(self, first: int, count: int) -> ndarray:
        return self._records(first, count)[:, : self.layout.header]

    def traces(self, first: int, count: int) -> tuple[ndarray, ndarray]:
        records, layout = self._records(first, count), self.layout
        samples = decoded(records[:, layout.header :], layout.code, layout.order)
        return records[:, : layout.header].copy(), samples

    def field(self, headers: ndarray, name: str) -> ndarray:
        return self.layout.field(headers, name)

    def delays(self, headers: ndarray) -> ndarray:
        return self.scaled(headers, "delrt", self.delay_scalar) / 1000

    def _records(self, first: int, count: int) -> ndarray:
        layout = self.layout
        size = count * layout.record
        if self.can_scan:
            at = layout.start + first * layout.record
            self._stream.seek(self._origin + at)
            size = max(0, min(size, self._end - at))
        assert self.can_scan or first == self._next
        raw = np.empty(size, np.uint8)
        whole, rest = divmod(self._stream.readinto(raw.data), layout.record)
        records, self._next = raw[: whole * layout.record].reshape(-1, layout.record), first + whole
        self._refuse_other_lengths(records, first)
        if rest:
            if rest >= HEADER_BYTES:
                self._refuse_other_lengths(raw[None, records.size :], self._next)
            raise RadonError(f"{self.name} is truncated: it ends within trace {self._next + 1}")
        return records

    def _refuse_other_lengths(self, headers: ndarray, first: int) -> None:
        what = {"ns": "trace length", "dt": "sample interval"}
        for (name, words), usual in zip(what.items(), self._lengths, strict=True):
            values = self.field(headers, name)
            # Some writers leave these at zero, above all on dead traces.
            for i in np.flatnonzero((values != usual) & (values != 0) & (usual != 0))[:1]:
                raise RadonError(
                    f"the {words} changes in {self.name}: trace {first + i + 1} has "
                    f"{name}={values[i]}, and trace 1 has {name}={usual}"
                )
