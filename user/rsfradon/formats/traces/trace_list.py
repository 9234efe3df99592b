"""What a job asks of a list of traces, and the list that a tfile makes of an RSF file."""

from abc import ABC, abstractmethod
from collections.abc import Collection

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...options.values import hint
from ..dataset import Dataset
from ..titles import METRES
from .coordinates import COORDINATES, signed_offsets, spans_between
from .headers import AUXILIARY, DEAD, HEADER_BYTES, POSITIONS, SCALARS, SIZES, TIME_SCALARS, Word

# A trace that was recorded has at least one of these.
_TELLING = ("trid", "offset", "fldr", "tracf", *COORDINATES)


class TraceList(ABC):
    """A trace list gives traces and their headers by number.

    Headers are a row for each trace, in the list's own form. Reads are short at the end.
    """

    # Whether all headers can be read ahead of the samples.
    can_scan = True
    names: Collection[str] = SIZES
    header_bytes = HEADER_BYTES
    has_time_scalar = has_inlines = True
    offset_unit: str | None = None

    @abstractmethod
    def headers(self, first: int, count: int) -> ndarray: ...

    @abstractmethod
    def traces(self, first: int, count: int) -> tuple[ndarray, ndarray]:
        """Return some traces' headers, and their samples as (traces, n1).

        A pipe only goes forward.
        """

    @abstractmethod
    def standard_field(self, headers: ndarray, name: str) -> ndarray:
        """Return the header that has one of the `names`."""

    @abstractmethod
    def word(self, headers: ndarray, word: Word) -> ndarray: ...

    def field(self, headers: ndarray, name: str) -> ndarray:
        """Return a header by its name, or by its first byte and type."""
        word = Word.named(name)
        return self.word(headers, word) if word else self.standard_field(headers, name)

    def field_or_zeros(self, headers: ndarray, name: str) -> ndarray:
        return self.field(headers, name) if name in self.names else np.zeros(len(headers), int)

    def require(self, name: str) -> None:
        """Refuse a name that no header has."""
        if word := Word.named(name):
            if word.at < 0 or word.stop > self.header_bytes:
                raise RadonError(
                    f"{name} lies outside the header's bytes, 1 to {self.header_bytes}"
                )
        elif name[:1].isdigit():
            raise RadonError(
                f"{name} is no header; give a byte and i2, i4, f4 or ibm, as in 221:f4"
            )
        elif name not in self.names:
            raise RadonError(f"there is no trace header {name}{hint(name, self.names)}")

    def scaled(self, headers: ndarray, name: str) -> ndarray:
        """Return a header with its scalar applied, if it has one."""
        scalar = self.field_or_zeros(headers, SCALARS.get(name, ""))
        return _times_scalar(self.field(headers, name), scalar)

    def seconds(self, headers: ndarray, name: str) -> ndarray:
        """Return a header that holds a time in milliseconds."""
        scalar = self.field_or_zeros(headers, "tscalar" if self.has_time_scalar else "")
        is_allowed = np.isin(abs(scalar), TIME_SCALARS)
        return _times_scalar(self.field_or_zeros(headers, name), scalar * is_allowed) / 1000

    def delays(self, headers: ndarray) -> ndarray:
        """Return the time or the depth of each trace's first sample."""
        return self.seconds(headers, "delrt")

    def is_seismic(self, headers: ndarray) -> ndarray:
        return ~np.isin(self.field_or_zeros(headers, "trid"), DEAD + AUXILIARY)

    def is_auxiliary(self, headers: ndarray) -> ndarray:
        return np.isin(self.field_or_zeros(headers, "trid"), AUXILIARY)

    def is_stray(self, headers: ndarray, keys: list[str]) -> ndarray:
        """Return true for padding and auxiliary traces that have zeros for their keys.

        sfintbin pads with headers that are blank, trid included.
        """
        is_stray = ~np.any([self.field(headers, name) for name in keys], axis=0)
        if is_stray.any():
            is_blank = ~np.any([self.field_or_zeros(headers, name) for name in _TELLING], axis=0)
            is_stray &= is_blank | ~self.is_seismic(headers)
        return np.asarray(is_stray)

    def is_unplaced(self, headers: ndarray, keys: list[str]) -> ndarray:
        """Return true for one gather's auxiliary traces and padding, whose offsets mean nothing."""
        # Where the key is zero throughout, a blank header may be that of a live trace.
        has_key = any(self.field(headers, name).any() for name in keys)
        return np.asarray(self.is_auxiliary(headers) | (self.is_stray(headers, keys) & has_key))

    def offsets(self, headers: ndarray, offkey: str) -> ndarray:
        """Return the header `offkey`, or with xy the offsets that the coordinates give."""
        if offkey != "xy":
            return self.scaled(headers, offkey)
        return signed_offsets(self.spans(headers), self.is_seismic(headers))

    def spans(self, headers: ndarray) -> ndarray:
        """Return x + iy from each source to its receiver."""
        sx, sy, gx, gy = (self.scaled(headers, name) for name in COORDINATES)
        units, metres = self.field_or_zeros(headers, "counit"), METRES[self.offset_unit or "m"]
        return spans_between(sx + 1j * sy, gx + 1j * gy, units, metres)


def _times_scalar(values: ndarray, scalars: ndarray) -> ndarray:
    """Return the values times a positive scalar, or over a negative one."""
    factors = scalars.astype(np.float64)
    return np.asarray(values * np.maximum(factors, 1) / np.maximum(-factors, 1))


class HeaderTable(TraceList):
    """This list joins the traces of `data` to the table of sfsegyread.

    `data` is None for a panel's traces.
    """

    def __init__(self, table: Dataset, data: Dataset | None) -> None:
        self.table, self.data, self.width = table, data, table.shape[0]
        self.count = table.size // self.width
        standard = list(SIZES) if self.width >= len(SIZES) and not table.string("keys") else []
        extra = range(1, self.width - len(standard) + 1)
        # Fewer keys than SEG-Y's are SU's, unless the header names them.
        named = [table.string(f"key{i}") for i in extra]
        listed = [*standard, *named] if standard or any(named) else list(SIZES)[: self.width]
        self._columns = {name: i for i, name in enumerate(listed) if name}
        self.names, self.offset_unit = self._columns, table.string("offset_unit") or None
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

    def standard_field(self, headers: ndarray, name: str) -> ndarray:
        return headers[:, self._columns[name]]

    def word(self, headers: ndarray, word: Word) -> ndarray:
        """Put the table's whole numbers back into the bytes that they were read from."""
        raw = np.zeros((len(headers), HEADER_BYTES), np.uint8)
        for name, at in POSITIONS.items():
            if word.at < at + SIZES[name] and at < word.stop:
                self.require(name)
                values = self.field(headers, name).astype(f">i{SIZES[name]}")
                raw[:, at : at + SIZES[name]] = values[:, None].view(np.uint8)
        return word.values(raw, ">")
