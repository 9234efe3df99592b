"""The list of traces that the tfile of sfsegyread makes of an RSF file."""

from numpy import ndarray

from ...base.errors import RadonError
from ..dataset import Dataset
from ..titles import METRES
from .header_table import Columns, Headers
from .headers import SIZES


class TraceList:
    """The traces of `data` with the headers in `table`, which are read as those of a `TraceFile`.

    `data` is None where the input holds panels, and the table describes the traces to be made.
    """

    can_scan = True

    def __init__(self, table: Dataset, data: Dataset | None) -> None:
        self.table, self.data, self.width = table, data, table.shape[0]
        self.count = table.size // self.width
        standard = list(SIZES) if self.width >= len(SIZES) and not table.titles else []
        extra = range(1, self.width - len(standard) + 1)
        # Fewer keys than SEG-Y's are SU's, unless the header names them.
        named = table.titles or [table.string(f"key{i}") or "" for i in extra]
        listed = [*standard, *named] if standard or any(named) else list(SIZES)[: self.width]
        unit = (table.string("offset_unit") or "").lower()
        columns = {name: i for i, name in enumerate(listed) if name}
        self.layout = Columns(columns, unit if unit in METRES else None)
        if data and (traces := data.size // data.shape[0]) != self.count:
            raise RadonError(f"{table.name} has {self.count} traces, and {data.name} has {traces}")

    def first_headers(self, most: int) -> Headers:
        return self.headers(0, most)

    def headers(self, first: int, count: int) -> Headers:
        count = max(0, min(count, self.count - first))
        values = self.table.read_finite(first * self.width, count * self.width)
        return Headers(values.reshape(-1, self.width), self.layout)

    def traces(self, first: int, count: int) -> tuple[Headers, ndarray]:
        assert self.data is not None
        headers, nt = self.headers(first, count), self.data.shape[0]
        return headers, self.data.read(first * nt, headers.count * nt).reshape(-1, nt)
