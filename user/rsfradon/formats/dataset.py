"""Samples with RSF-like keys, whether they come from a file, a pipe or an array."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..geometry import Axis

MOST_AXES = 9


class Dataset(ABC):
    """A dataset is an array of samples with a header of keys.

    `name` is how messages call it; `path` is its header, where it has one.
    """

    name: str
    path: str | None = None
    is_double = False
    # Those of its columns, if it is a table.
    titles: Sequence[str] = ()
    # Its rows, if it is an untitled table of two columns.
    pairs: ndarray | None = None

    overridden: Mapping[str, object] = MappingProxyType({})

    @abstractmethod
    def stored(self, key: str) -> str | None:
        """Return a key as the file has it."""

    def string(self, key: str) -> str | None:
        return str(self.overridden[key]) if key in self.overridden else self.stored(key)

    def override(self, keys: dict[str, object]) -> None:
        """Take these keys in place of the file's."""
        self.overridden = {**self.overridden, **keys}

    @abstractmethod
    def read(self, start: int, count: int) -> ndarray:
        """Return `count` samples from `start`, as float32 or float64. Pipes only go forward."""

    def first_values(self, most: int) -> ndarray:
        return self.read(0, min(self.size, most))

    def missing(self, start: int, count: int) -> ndarray | None:
        """Return which of those samples were not recorded, if the format can say.

        They read as zero.
        """
        return None

    def column(self, title: str) -> ndarray:
        """Return the values under one of the `titles`."""
        values = self.read_finite(0, self.size).reshape(-1, len(self.titles))
        return values[:, self.titles.index(title)]

    def number(self, key: str, default: float | None = None) -> float:
        text = self.string(key)
        if not text:
            if default is None:
                raise RadonError(f"{self.name} has no {key}=")
            return default
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise RadonError(f"{key}={text} in {self.name} is not a number")
        return value

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """Return the lengths n1 to n9."""
        sizes = [self.number(f"n{i}", None if i == 1 else 1) for i in range(1, MOST_AXES + 1)]
        for i, size in enumerate(sizes, 1):
            if size < 1 or size != int(size):
                raise RadonError(f"n{i}={size:g} in {self.name} is not a positive whole number")
        return tuple(map(int, sizes))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def axis(self, i: int) -> Axis:
        return Axis(self.shape[i - 1], self.number(f"o{i}", 0.0), self.number(f"d{i}", 1.0))

    def read_finite(self, start: int, count: int) -> ndarray:
        values = self.read(start, count)
        if not np.isfinite(values).all():
            where = start + int(np.isfinite(values).argmin()) + 1
            raise RadonError(f"NaN or Inf in {self.name}, at value {where}")
        return values


class ArrayDataset(Dataset):
    def __init__(
        self,
        name: str,
        values: object,
        keys: Mapping[str, object] | None = None,
        titles: Sequence[str] = (),
    ) -> None:
        self.name, self.titles = name, titles
        try:
            masked: Any = np.ma.asarray(values) if _holds_masks(values) else None
            array = np.atleast_1d(np.asarray(values if masked is None else masked.filled(0)))
        except ValueError:
            raise RadonError(f"{name} is not a rectangular array") from None
        if array.dtype.kind not in "fiub":
            raise RadonError(f"{name} must hold real numbers, not {array.dtype}")
        if array.ndim > MOST_AXES:
            raise RadonError(f"{name} has more than {MOST_AXES} axes")
        self._flat, self.is_double = array.reshape(-1), array.dtype == np.float64
        self._mask = None if masked is None else np.ma.getmaskarray(masked).reshape(-1)
        self._keys = {f"n{i}": n for i, n in enumerate(array.shape[::-1], 1)} | dict(keys or {})

    def stored(self, key: str) -> str | None:
        return None if self._keys.get(key) is None else str(self._keys[key])

    def read(self, start: int, count: int) -> ndarray:
        return as_floats(self._flat[start : start + count])

    def missing(self, start: int, count: int) -> ndarray | None:
        return None if self._mask is None else self._mask[start : start + count]


def _holds_masks(values: object) -> bool:
    parts = values if isinstance(values, list | tuple) else [values]
    return any(hasattr(part, "filled") for part in parts)


def side_array(name: str, values: Any) -> Dataset:
    """Return a side input as a dataset. A dict of columns becomes a table that names them."""
    titles = getattr(getattr(values, "dtype", None), "names", None)
    if not titles and not hasattr(values, "keys"):
        return ArrayDataset(name, values)
    titles = list(titles or values.keys())
    columns = ArrayDataset(name, [np.asarray(values[title], np.float64) for title in titles])
    rows = columns.read(0, columns.size).reshape(len(titles), -1).T
    return ArrayDataset(name, rows, titles=[str(title) for title in titles])


def as_floats(values: ndarray) -> ndarray:
    """Return the values as native floats, in single precision where that loses nothing."""
    return values.astype(np.result_type(values.dtype, np.float32).newbyteorder("="), copy=False)


def check_size(dataset: Dataset, length: int, gathers: int | None, what: str) -> None:
    """Refuse all but one record, or one for each gather. A pipe's `gathers` may be unknown."""
    if dataset.size not in (length, length * (gathers or dataset.size // length)):
        each = f", or {length * gathers} for {gathers} gathers" if gathers and gathers > 1 else ""
        expected = f"expected {length} ({what}){each}"
        raise RadonError(f"{dataset.name} holds {dataset.size} values; {expected}")


class Records:
    """This side input holds one record for all gathers, or one for each."""

    def __init__(self, dataset: Dataset, length: int, gathers: int | None, what: str) -> None:
        check_size(dataset, length, gathers, what)
        self.dataset, self.length = dataset, length
        self.shared = dataset.read_finite(0, length) if dataset.size == length else None

    def take(self, first: int, count: int) -> ndarray:
        """Return `count` records from the gather `first`, as (count, length)."""
        if self.shared is not None:
            return np.broadcast_to(self.shared, (count, self.length))
        if (first + count) * self.length > self.dataset.size:
            raise RadonError(f"{self.dataset.name} ends before gather {first + count}")
        values = self.dataset.read_finite(first * self.length, count * self.length)
        return values.reshape(count, self.length)
