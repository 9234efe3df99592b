"""The trace headers of a gather: the bytes of SEG-Y or SU, or columns of numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from ...base.errors import Message, RadonError
from ...options.values import hint
from ..titles import METRES
from .coordinates import COORDINATES, signed_offsets, spans_between
from .headers import (
    AUXILIARY,
    DEAD,
    F1,
    HEADER_BYTES,
    POSITIONS,
    SCALARS,
    SIZES,
    TIME_SCALARS,
    Word,
)
from .layout import Layout

# A trace that was recorded has at least one of these.
_TELLING = ("trid", "offset", "fldr", "tracf", *COORDINATES)
# These are indexed by trid. The last entry stands for all higher values.
_IS_AUXILIARY, _IS_SEISMIC = np.isin(range(32), AUXILIARY), ~np.isin(range(32), DEAD + AUXILIARY)


@dataclass(frozen=True)
class Columns:
    """The form of headers that are numbers: those of sfsegyread's tfile, or ones that we make up.

    `names` gives the column of each header. The other members are those of a `Layout`.
    """

    names: Mapping[str, int]
    offset_unit: str | None = None
    header = HEADER_BYTES
    has_time_scalar = True
    is_su = is_depth = False

    def field(self, rows: ndarray, name: str) -> ndarray:
        return rows[:, self.names[name]]

    def word(self, rows: ndarray, word: Word) -> ndarray:
        """Put the whole numbers back into the bytes that they were read from, and read those."""
        raw = np.zeros((len(rows), HEADER_BYTES), np.uint8)
        for name, at in POSITIONS.items():
            if word.at < at + SIZES[name] and at < word.stop:
                Headers(rows, self).require(name)
                values = self.field(rows, name).astype(f">i{SIZES[name]}")
                raw[:, at : at + SIZES[name]] = values[:, None].view(np.uint8)
        return word.values(raw, ">")


@dataclass(frozen=True, eq=False)
class Headers(Mapping[str, ndarray]):
    """A table with one of its `rows` for each trace, which gives each header by its name.

    A name may also be a first byte and a type, such as 189:i4. A standard header is returned as a
    view, which can be written to.
    """

    rows: ndarray
    form: Layout | Columns

    @classmethod
    def made_up(
        cls, count: int, columns: Mapping[str, ArrayLike], offset_unit: str | None = None
    ) -> "Headers":
        """Return the headers of `count` traces. A column may be one number for all of them."""
        rows = np.empty((count, len(columns)))
        for i, values in enumerate(columns.values()):
            rows[:, i] = values
        return cls(rows, Columns({name: i for i, name in enumerate(columns)}, offset_unit))

    def __getitem__(self, name: str) -> ndarray:
        word = None if name in self.form.names else Word.named(name)
        return self.form.word(self.rows, word) if word else self.form.field(self.rows, name)

    def __contains__(self, name: object) -> bool:
        return name in self.form.names or Word.named(str(name)) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self.form.names)

    def __len__(self) -> int:
        return len(self.form.names)

    @property
    def count(self) -> int:
        """The number of traces."""
        return len(self.rows)

    def take(self, traces: ArrayLike | slice) -> "Headers":
        """Return a copy of some traces' headers."""
        return Headers(self.rows[traces].copy(), self.form)  # type: ignore[index]

    def or_zeros(self, name: str) -> ndarray:
        return self[name] if name in self.form.names else np.zeros(self.count, int)

    def require(self, name: str) -> None:
        """Refuse a name that no header has."""
        if word := Word.named(name):
            if word.at < 0 or word.stop > self.form.header:
                raise RadonError(f"{name} lies outside the header's bytes, 1 to {self.form.header}")
        elif name[:1].isdigit():
            raise RadonError(
                f"{name} is no header; give a byte and i2, i4, f4 or ibm, as in 221:f4"
            )
        elif name in SIZES and name not in self:
            raise RadonError(Message("there is no trace header {}; give it in {tfile}", name))
        elif name not in self:
            raise RadonError(f"there is no trace header {name}{hint(name, self)}")

    def scaled(self, name: str) -> ndarray:
        """Return a header with its scalar applied, if it has one."""
        values = self[name] if Word.named(name) else self.or_zeros(name)
        return _times_scalar(values, self.or_zeros(SCALARS.get(name, "")))

    def seconds(self, name: str) -> ndarray:
        """Return a header that holds a time in milliseconds."""
        scalar = self.or_zeros("tscalar" if self.form.has_time_scalar else "")
        if scalar.any():
            scalar = scalar * np.isin(abs(scalar), TIME_SCALARS)
        return _times_scalar(self.or_zeros(name), scalar) / 1000

    @property
    def delays(self) -> ndarray:
        """The time in seconds, or the depth, of each trace's first sample."""
        if self.form.is_depth and self.form.is_su:
            return self.form.word(self.rows, F1).astype(np.float64)
        return self.seconds("delrt") * (1000 if self.form.is_depth else 1)

    def set_delays(self, delay: float) -> None:
        if self.form.is_depth and self.form.is_su:
            self.form.word(self.rows, F1)[:] = delay
        else:
            self["delrt"][:] = 1
            self["delrt"][:] = np.clip(round(delay / self.delays[0]), -32768, 32767)

    @property
    def is_seismic(self) -> ndarray:
        return _IS_SEISMIC.take(self.or_zeros("trid").astype(int), mode="clip")

    @property
    def is_auxiliary(self) -> ndarray:
        return _IS_AUXILIARY.take(self.or_zeros("trid").astype(int), mode="clip")

    def is_stray(self, keys: Sequence[str]) -> ndarray:
        """Return true for padding and auxiliary traces that have zeros for their keys.

        sfintbin pads with headers that are blank, trid included.
        """
        is_stray = ~np.any([self[name] for name in keys], axis=0)
        if is_stray.any():
            is_blank = ~np.any([self.or_zeros(name) for name in _TELLING], axis=0)
            is_stray &= is_blank | ~self.is_seismic
        return np.asarray(is_stray)

    def is_unplaced(self, keys: Sequence[str]) -> ndarray:
        """Return true for one gather's auxiliary traces and padding, whose offsets mean nothing."""
        # Where the key is zero throughout, a blank header may be that of a live trace.
        has_key = any(self[name].any() for name in keys)
        return np.asarray(self.is_auxiliary | (self.is_stray(keys) & has_key))

    def offsets(self, offkey: str) -> ndarray:
        """Return the header `offkey`, or with xy the offsets that the coordinates give."""
        if offkey != "xy":
            return self.scaled(offkey)
        return signed_offsets(self.spans, self.is_seismic)

    @cached_property
    def spans(self) -> ndarray:
        """x + iy from each source to its receiver."""
        sx, sy, gx, gy = map(self.scaled, COORDINATES)
        metres = METRES[self.form.offset_unit or "m"]
        return spans_between(sx + 1j * sy, gx + 1j * gy, self.or_zeros("counit"), metres)


def _times_scalar(values: ndarray, scalars: ndarray) -> ndarray:
    """Return the values times a positive scalar, or over a negative one."""
    factors = scalars.astype(np.float64)
    return np.asarray(values * np.maximum(factors, 1) / np.maximum(-factors, 1))
