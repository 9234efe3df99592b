"""A file or pipe of traces of one length, each after its header."""

from abc import abstractmethod
from dataclasses import replace
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ..source import Source
from . import panels
from .header_table import Headers
from .headers import HEADER_BYTES
from .layout import Layout
from .samples import IBM, TYPES, decoded, sample_bytes, seem_ieee

# Beyond this power of two, samples would leave the range of floats.
_MOST_WEIGHTING = 100
_LENGTH_WORDS = "trace length", "sample interval"
# The format of the samples is checked on this many traces.
_TRACES_CHECKED = 50


class TraceFile(Source):
    """A trace file is SEG-Y or SU.

    A subclass finds the `Layout`, and makes the file header of a result.
    """

    # Whether the file's header vouches for the length of all traces, whatever theirs say.
    has_fixed_length = False
    # What follows the traces. Of a pipe it is known once they have been read.
    _trailer = b""

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        super().__init__(stream, path, name)
        self.can_scan = stream.seekable()
        self._origin = stream.tell() if self.can_scan else 0
        self.layout = layout = self.read_layout()
        self._next, self._end = 0, self.files[0].st_size - self._origin - len(self._trailer)
        first = np.frombuffer(self.look_ahead(layout.header), np.uint8)[None]
        if first.size < layout.header:
            raise RadonError(f"{name} is truncated: it ends before its first trace")
        if not layout.samples:
            raise RadonError(f"{name} gives no number of samples, ns")
        self._lengths = layout.field(first, "ns")[0], layout.field(first, "dt")[0]
        self.is_double = layout.code == 6
        label, unit = ("Depth", layout.offset_unit or "") if layout.is_depth else ("Time", "s")
        start = Headers(first, layout).delays[0]
        self._keys = {"n1": layout.samples, "d1": layout.interval, "o1": start}
        self.history = " ".join(f"{key}={value}" for key, value in self._keys.items())
        self.history += f' label1="{label}" unit1="{unit}"'
        self._keys |= {"label1": label, "unit1": unit}
        self._panel_keys = panels.first_keys(self, layout) if panels.sizes(first, layout) else {}

    def __getstate__(self) -> dict[str, object]:
        """Return all but the open file, so that a gather can take its format along in a pickle."""
        state = {name: one for name, one in vars(self).items() if name not in ("_stream", "_piped")}
        return state | {"_trailer": self.trailer}

    @property
    def trailer(self) -> bytes:
        return self._trailer

    @property
    def trace_count(self) -> int | None:
        """Return the number of whole traces, unless only the end of a pipe will tell."""
        return (self._end - self.layout.start) // self.layout.record if self.can_scan else None

    @abstractmethod
    def read_layout(self) -> Layout:
        """Read what comes before the traces, and leave the stream at the first of them."""

    def file_header(self, written: Layout, fold: int | None, has_same_traces: bool) -> bytes:
        """Return that of a result. `fold` is given if all its gathers have new traces."""
        return b""

    def stored(self, key: str) -> str | None:
        value = self._panel_keys.get(key, self._keys.get(key))
        return None if value is None else str(value)

    def read(self, start: int, count: int) -> ndarray:
        raise RadonError(f"{self.name} holds traces with headers; give an RSF or a text file")

    def first_values(self, most: int) -> ndarray:
        return self.traces(0, -(-most // self.layout.samples))[1].ravel()[:most]

    def headers(self, first: int, count: int) -> Headers:
        """Return some traces' headers, or fewer at the end. A pipe only goes forward."""
        return self._headers_of(self._records(first, count))

    def first_headers(self, most: int) -> Headers:
        """Return the headers of the first traces, without using up a pipe."""
        return self._headers_of(self._first_records(most))

    def take_format(self, code: int | None) -> None:
        """Read the samples under this code of SEG-Y's. Without one, check the header's."""
        layout = self.layout
        if code is None:
            start = self._first_records(_TRACES_CHECKED) if layout.code == IBM else None
            if start is not None and seem_ieee(start[:, layout.header :], layout.order):
                text = "{} calls its samples IBM, but they are IEEE; give {format:5}"
                raise RadonError(Message(text, self.name))
        elif code in TYPES and sample_bytes(code) == sample_bytes(layout.code):
            self.layout = replace(layout, code=code)
        else:
            size = sample_bytes(layout.code)
            raise RadonError(Message("{format}{} is no code of samples of {} bytes", code, size))

    def _first_records(self, most: int) -> ndarray:
        record = self.layout.record
        if self.can_scan:
            self._stream.seek(self._origin + self.layout.start)
        start = self.look_ahead(min(most, self.trace_count or most) * record)
        return np.frombuffer(start, np.uint8, len(start) // record * record).reshape(-1, record)

    def traces(self, first: int, count: int) -> tuple[Headers, ndarray]:
        """Return the same, and the samples as (traces, n1)."""
        records, layout = self._records(first, count), self.layout
        samples = decoded(records[:, layout.header :], layout.code, layout.order)
        if layout.holds_integers:
            # They count in units of 2^-trwf.
            powers = layout.field(records, "trwf").astype(np.int32)
            if (abs(powers) > _MOST_WEIGHTING).any():
                raise RadonError(f"{self.name} has absurd weighting factors in bytes 169-170")
            samples = np.ldexp(samples, -powers[:, None])
        return self._headers_of(records), samples

    def _headers_of(self, records: ndarray) -> Headers:
        """Return the headers as they go with floats, which are in true units."""
        headers = Headers(records[:, : self.layout.header].copy(), self.layout)
        if self.layout.holds_integers:
            headers["trwf"][:] = 0
        return headers

    def _records(self, first: int, count: int) -> ndarray:
        """Return the bytes of these traces, a row for each, or fewer at the end of the file."""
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
        """Refuse a trace whose ns or dt differs from the first trace's."""
        for name, words, usual in zip(("ns", "dt"), _LENGTH_WORDS, self._lengths, strict=True):
            values = self.layout.field(headers, name)
            # Some writers leave these at zero, above all on dead traces.
            odd = np.flatnonzero((values != usual) & (values != 0) & (usual != 0))
            is_settled = "d1" in self.overridden if name == "dt" else self._has_stale_ns(headers)
            if len(odd) and not is_settled:
                raise RadonError(
                    f"the {words} changes in {self.name}: trace {first + odd[0] + 1} has "
                    f"{name}={values[odd[0]]}, and trace 1 has {name}={usual}"
                )

    def _has_stale_ns(self, headers: ndarray) -> bool:
        """Say whether these are still headers, as their dt shows, in a file of one length."""
        return self.has_fixed_length and bool(
            (self.layout.field(headers, "dt") == self._lengths[1]).all()
        )
