"""Results as the traces of SU or SEG-Y."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..source import Keys
from ..writer import Bytes, Encoder, Product
from . import panels
from .header_table import Headers
from .headers import D1, D2, DEPTH, F1, F2
from .layout import Layout
from .new_traces import in_other_format
from .samples import encoded, written_code
from .segy import new_file_header
from .trace_file import TraceFile

# The trid of an amplitude spectrum.
_SU_AMPLITUDE = 118


class TraceEncoder(Encoder):
    """Encodes gathers, or their panels, whose headers are bytes in the `given` layout.

    The file header and the trailer are those of the `source`, or else new ones.
    """

    def __init__(self, product: Product, given: Layout, source: TraceFile | None) -> None:
        self.product, self.source = product, source
        self.layout = replace(given, code=written_code(given.code), samples=product.shape[-1])
        if given.samples != self.layout.samples >= 2**16:
            raise RadonError(f"a trace header cannot hold a length of {product.shape[-1]} samples")
        self.rows = math.prod(product.shape[:-1])
        # The samples' own axis is in each trace's header.
        own = "n1", "o1", "d1", product.counted_by
        self._keys = {name: value for name, value in product.keys.items() if name not in own}
        self._traces_written = 0

    def head(self, gathers: int) -> bytes:
        product, source = self.product, self.source
        if source is None:
            return b"" if self.layout.is_su else new_file_header(self.layout, self.rows)
        is_new = source.string("radon_format") or product.is_regular or product.is_partial
        fold = product.shape[0] if product.is_regular else None
        return source.file_header(self.layout, fold, product.by_trace and not is_new)

    def tail(self) -> bytes:
        return self.source.trailer if self.source else b""

    def encode(self, gather: Gather, values: ndarray) -> tuple[int, Bytes]:
        layout, headers, product = self.layout, gather.headers, self.product
        assert isinstance(headers, Headers) and isinstance(headers.form, Layout)
        if headers.form.is_su != layout.is_su:
            headers = in_other_format(headers, layout)
        assert isinstance(headers.form, Layout)
        values, first = values.reshape(-1, layout.samples), product.first_row(gather)
        is_resized = layout.samples != headers.form.samples
        if not product.by_trace:
            number, starts = gather.written_at.gathers, self._panel_starts
            values = np.vstack([values, self._auxiliary(gather, headers)])
            headers = self._panel_headers(number, headers)
            first = self._traces_written if starts is None else int(starts[number])
        records = np.empty((headers.count, layout.record), np.uint8)
        records[:, : layout.header] = headers.rows
        records[: len(values), layout.header :] = encoded(values, layout.code, layout.order)
        records[len(values) :, layout.header :] = 0
        if is_resized:
            self._set_time_axis(Headers(records, layout))
        self._traces_written += len(records)
        return first * layout.record, records.reshape(-1).data

    @cached_property
    def _panel_starts(self) -> ndarray | None:
        """A panel's length depends on its gather's headers. A pipe's panels come in order."""
        every = self.product.headers
        return every and np.cumsum([0, *(len(self._packed(one)) for one in every())])

    def _packed(self, headers: Headers) -> ndarray:
        traces = self.rows + int(headers.is_auxiliary.sum())
        return panels.packed(self._keys, headers.rows, traces, self.layout)

    def _auxiliary(self, gather: Gather, headers: Headers) -> ndarray:
        """Return the gather's auxiliary traces, which follow the panel's rows as dead traces."""
        traces = np.zeros((headers.is_auxiliary.sum(), self.layout.samples), np.float32)
        if gather.aside and self.product.keys.get("radon_format"):
            held = gather.aside.samples[headers.is_auxiliary[gather.aside.traces]]
            traces[:, : held.shape[1]] = held
        return traces

    def _panel_headers(self, number: int, given: Headers) -> Headers:
        """Return the headers of a panel's traces, which carry those that its gather was `given`."""
        packed, keys = self._packed(given), self.product.keys
        headers, rows = (
            given.take([given.is_seismic.argmax()] * len(packed)),
            np.arange(len(packed)),
        )
        headers.rows[:, panels.ROOM] = packed
        headers["cdpt"][:] = headers["tracr"][:] = rows + 1
        headers["tracl"][:] = number * self.rows + rows + 1
        trid = headers["trid"]
        trid[:] = np.where(rows >= self.rows, 2, trid if trid[0] in DEPTH else 1)
        headers["muts"][:] = headers["mute"][:] = 0
        headers["offset"][:] = _whole_p(keys, rows) * (rows < self.rows)
        if self.layout.is_su:
            d1, f1, d2, f2 = (self.layout.word(headers.rows, one) for one in (D1, F1, D2, F2))
            d2[:], f2[:] = keys["d2"], keys["o2"]
            if keys.get("label1") == "Frequency":
                trid[: self.rows], headers["delrt"][:] = _SU_AMPLITUDE, 0
                d1[:], f1[:] = keys["d1"], keys["o1"]
        return headers

    def _set_time_axis(self, headers: Headers) -> None:
        """Write the result's time axis. With tpad= or pad=, a panel's is not its gather's."""
        headers["ns"][:] = self.layout.samples
        if self.source and self.product.keys.get("radon_format"):
            start = self.source.number("o1")
            earlier = start - float(str(self.product.keys.get("o1", start)))
            headers.set_delays(headers.delays[0] - earlier)


def _whole_p(keys: Keys, rows: ndarray) -> ndarray:
    """Return each row's p times the least power of 1000 that makes its step 1 or more."""
    count, first, step = (float(str(keys[name])) for name in ("n2", "o2", "d2"))
    scale = 1000.0 ** max(0, np.ceil(-np.log10(abs(step) * (1 + 1e-6)) / 3))
    return np.rint((first + step * (rows % count)) * scale).clip(-(2**31), 2**31 - 1)
