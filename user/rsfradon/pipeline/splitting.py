"""Cut a list of traces where its key changes."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.traces.trace_list import TraceList

_BLOCK = 256
# Gathers whose keys are remembered, to notice one that comes back.
_MEMORY = 100_000


class Index(NamedTuple):
    """Each gather's first trace, then the total; and as `Line` has them."""

    starts: ndarray
    extent: ndarray
    is_uniform: bool


class Splitter:
    def __init__(self, traces: TraceList, keys: list[str], name: str) -> None:
        self._traces, self._keys, self._name = traces, keys, name

    def headers(self) -> Iterator[tuple[int, ndarray]]:
        """Each gather's first trace and its headers."""
        for first, parts in self._split(lambda at: (self._traces.headers(at, _BLOCK).copy(),)):
            yield first, parts[0]

    def traces(self) -> Iterator[tuple[int, ndarray, ndarray]]:
        """The same, and its samples."""
        for first, (headers, samples) in self._split(lambda at: self._traces.traces(at, _BLOCK)):
            yield first, headers, samples

    def _split(
        self, read: Callable[[int], tuple[ndarray, ...]]
    ) -> Iterator[tuple[int, list[ndarray]]]:
        pending: list[tuple[ndarray, ...]] = []
        seen: dict[tuple[float, ...], None] = {}
        position, first, current = 0, 0, None
        while count := len((block := read(position))[0]):
            keys = np.stack([self._traces.field(block[0], name) for name in self._keys], axis=1)
            starts = [0, *(1 + np.flatnonzero((keys[1:] != keys[:-1]).any(axis=1))).tolist()]
            for start, stop in zip(starts, [*starts[1:], count], strict=True):
                if (key := tuple(keys[start].tolist())) != current:
                    if key in seen:
                        raise self._unsorted(key, position + start)
                    if pending:
                        yield first, [np.concatenate(parts) for parts in zip(*pending, strict=True)]
                    pending, first, current, seen[key] = [], position + start, key, None
                    if len(seen) > 2 * _MEMORY:
                        seen = dict.fromkeys(list(seen)[_MEMORY:])
                pending.append(tuple(part[start:stop] for part in block))
            position += count
        yield first, [np.concatenate(parts) for parts in zip(*pending, strict=True)]

    def _unsorted(self, key: tuple[float, ...], trace: int) -> RadonError:
        said = " ".join(f"{name}={value:.12g}" for name, value in zip(self._keys, key, strict=True))
        return RadonError(
            f"{self._name} is not sorted by {','.join(self._keys)}: {said} comes back at trace "
            f"{trace + 1}; sort it, or name the headers that it is sorted by with key="
        )
