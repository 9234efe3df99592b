"""What the pipeline asks of a list of traces, and the list that a tfile makes of an RSF file."""

from abc import ABC, abstractmethod
from collections.abc import Collection

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..dataset import Dataset
from .headers import SCALARS, SIZES


class TraceList(ABC):
    """Headers are a row for each trace, in the list's own form. Reads are short at the end."""

    # Whether all headers can be read ahead of the samples.
    can_scan = True
    names: Collection[str] = SIZES

    @abstractmethod
    def headers(self, first: int, count: int) -> ndarray: ...

    @abstractmethod
    def traces(self, first: int, count: int) -> tuple[ndarray, ndarray]:
        """Headers, and samples (traces, n1). A pipe only goes forward."""

    @abstractmethod
    def field(self, headers: ndarray, name: str) -> ndarray: ...

    def delays(self, headers: ndarray) -> ndarray | None:
        """The time of each trace's first sample, where the headers and not the file say it."""
        return None

    def scaled(self, headers: ndarray, name: str, scalar: str | None = None) -> ndarray:
        """A positive scalar multiplies, and a negative one divides."""
        values, scalar = self.field(headers, name).astype(np.float64), scalar or SCALARS.get(name)
        if scalar is None or scalar not in self.names:
            return values
        factors = self.field(headers, scalar).astype(np.float64)
        return values * np.maximum(factors, 1) / np.maximum(-factors, 1)


class HeaderTable(TraceList):
    """The traces of `data`, with the table of sfsegyread. `data` is None for a panel's traces."""

    def __init__(self, table: Dataset, data: Dataset | None) -> None:
        self.table, self.data, self.width = table, data, table.shape[0]
        self.count = table.size // self.width
        standard = list(SIZES) if self.width >= len(SIZES) and not table.string("keys") else []
        extra = range(1, self.width - len(standard) + 1)
        # Fewer keys than SEG-Y's are SU's, unless the header names them.
        named = [table.string(f"key{i}") for i in extra]
        listed = [*standard, *named] if standard or any(named) else list(SIZES)[: self.width]
        self._columns = {name: i for i, name in enumerate(listed) if name}
        self.names = self._columns
        if data and (traces := data.size // data.shape[0]) != self.count:
            raise RadonError(f"{table.name} has {self.count} traces, and {data.name} has {traces}")

    def headers(self, first: int, count: int) -> ndarray:
        count = max(0, min(count, self.count - first))
        return self.table.read_finite(first * self.width, count * self.width).reshape(
            -1, self.width
        )

    def traces(self, first: int, count: int) -> tuple[ndarray, ndarray]:
        assert self.data is not None
        headers, nt = self.headers(first, count), self.data.shape[0]
        return headers, self.data.read(first * nt, len(headers) * nt).reshape(-1, nt)

    def field(self, headers: ndarray, name: str) -> ndarray:
        return headers[:, self._columns[name]]
