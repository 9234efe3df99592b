"""Results as SU or SEG-Y, in the input's own form."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..rsf.places import is_among
from ..sinks import PartialFile, Stream
from ..source import Places, Product
from . import panels
from .samples import encoded, written_code
from .su import Su
from .trace_file import TraceFile

# Where SU keeps d1 and f1, and d2 and f2, by which its plots label the traces.
_SU_FIRST_AXIS, _SU_AXIS = slice(180, 188), slice(188, 196)
_SU_AMPLITUDE = 118


class Encoder:
    def __init__(self, source: TraceFile, product: Product) -> None:
        self.source, self.product, given = source, product, source.layout
        self.layout = replace(
            given,
            code=written_code(given.code),
            samples=product.shape[-1],
            has_input_traces=product.by_trace and not source.string("radon_format"),
        )
        if self.layout.samples != given.samples and self.layout.samples >= 2**16:
            raise RadonError(
                f"a trace header cannot hold a length of {self.layout.samples} samples"
            )
        self.file_header = source.file_header(self.layout)
        self.rows = int(np.prod(product.shape[:-1]))
        # The samples' own axis is in each trace's header.
        self._keys = {
            k: v for k, v in product.keys.items() if k not in ("n1", "o1", "d1", product.counted_by)
        }

    def room(self, headers: ndarray) -> ndarray:
        return panels.packed(self._keys, headers, self.rows, self.layout)

    def encode(self, gather: Gather, values: ndarray) -> memoryview:
        layout, headers = self.layout, gather.headers
        assert headers is not None
        values = values.reshape(-1, layout.samples)
        if not self.product.by_trace:
            headers = self._panel_headers(gather.number, headers)
        records = np.empty((len(headers), layout.record), np.uint8)
        records[:, : layout.header] = headers
        records[: len(values), layout.header :] = encoded(values, layout.code, layout.order)
        records[len(values) :, layout.header :] = 0
        if not layout.has_input_traces:
            self._set_time_axis(records, gather)
        return records.reshape(-1).data

    def _panel_headers(self, number: int, given: ndarray) -> ndarray:
        room, field, keys = self.room(given), self.layout.field, self.product.keys
        headers = np.repeat(given[:1], len(room), axis=0)
        panels.put(room, headers)
        rows = np.arange(len(room))
        field(headers, "cdpt")[:] = field(headers, "tracr")[:] = rows + 1
        field(headers, "tracl")[:] = number * self.rows + rows + 1
        field(headers, "trid")[:] = np.where(rows < self.rows, 1, 2)
        field(headers, "muts")[:] = field(headers, "mute")[:] = field(headers, "offset")[:] = 0
        if isinstance(self.source, Su):
            axis = np.array([keys["d2"], keys["o2"]], self.layout.order + "f4")
            headers[:, _SU_AXIS] = axis.view(np.uint8)
            if keys.get("label1") == "Frequency":
                field(headers, "trid")[: self.rows], field(headers, "delrt")[:] = _SU_AMPLITUDE, 0
                axis = np.array([keys["d1"], keys["o1"]], self.layout.order + "f4")
                headers[:, _SU_FIRST_AXIS] = axis.view(np.uint8)
        return headers

    def _set_time_axis(self, records: ndarray, gather: Gather) -> None:
        """With tpad= or pad=, a panel's differs from its gather's."""
        source, field = self.source, self.layout.field
        if self.layout.samples == source.layout.samples:
            return
        field(records, "ns")[:] = self.layout.samples
        if self.product.keys.get("radon_format"):
            earlier = source.number("o1") - float(
                str(self.product.keys.get("o1", source.number("o1")))
            )
            one = np.array(records[:1, : self.layout.header])
            field(one, "delrt")[:] = 1
            delay = round((gather.time.o - earlier) / source.delays(one)[0])
            field(records, "delrt")[:] = np.clip(delay, -(2**15), 2**15 - 1)


class StreamedTraces(Stream):
    def __init__(self, source: TraceFile, product: Product, hold: bool) -> None:
        self._encoder = Encoder(source, product)
        super().__init__(hold)
        self.send(self._encoder.file_header)

    def write(self, gather: Gather, values: ndarray) -> None:
        self.send(self._encoder.encode(gather, values))

    def commit(self) -> None:
        self.send(self._encoder.layout.trailer)
        super().commit()


class NamedTraces(PartialFile):
    def __init__(self, source: TraceFile, product: Product, path: str, places: Places) -> None:
        if any(is_among(name, places.inputs) for name in (path, path + ".partial")):
            raise RadonError(f"{path} is an input too; write the result under another name")
        super().__init__(path)
        self._encoder, self._written = Encoder(source, product), 0

    def start_afresh(self) -> None:
        self.write_at(0, self._encoder.file_header)
        if self.partial != self.path:
            with suppress(FileNotFoundError):
                os.unlink(self.path)

    def write(self, gather: Gather, values: ndarray) -> None:
        encoder = self._encoder
        data, record = encoder.encode(gather, values), encoder.layout.record
        if encoder.product.by_trace:
            first = gather.first_trace
        else:
            first = (
                self._written if self._panel_starts is None else self._panel_starts[gather.number]
            )
        self.write_at(len(encoder.file_header) + int(first) * record, data)
        self._written += len(data) // record

    def commit(self) -> None:
        if trailer := self._encoder.layout.trailer:
            with open(self.partial, "ab") as file:
                file.write(trailer)
        super().commit()

    @cached_property
    def _panel_starts(self) -> ndarray | None:
        """A panel's length depends on its gather's headers. A pipe's panels come in order."""
        encoder, starts = self._encoder, self._encoder.product.starts
        if starts is None:
            return None
        headers = (encoder.source.headers(a, b - a) for a, b in pairwise(starts.tolist()))
        return np.cumsum([0, *(len(encoder.room(one)) for one in headers)])
