"""Cut a list of traces where its key changes."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.traces.trace_list import TraceList

# The values of a gather's keys, and the headers of some traces, perhaps with their samples.
Key = tuple[float, ...]
Block = tuple[ndarray, ...]

_BLOCK = 256
# Gathers whose keys are remembered, to notice one that comes back.
_MEMORY = 100_000


class Index(NamedTuple):
    """An index holds what one pass over the headers tells of a line.

    `starts` has each gather's first trace and then the total. `Line` explains the next two.
    """

    starts: ndarray
    extent: ndarray
    is_uniform: bool
    # The headers of the fullest gather, and the least and the greatest recording delay.
    fullest: ndarray
    delays: tuple[float, float]
    # By how much the key changes from one gather to the next, where there is no gap.
    key_step: float
    # The key of each gather, and the extent in y if the headers give one.
    keys: ndarray
    y_extent: ndarray | None


class Splitter:
    """A splitter cuts a list of traces into gathers.

    Gathers hold `most` traces at most. With `joins_strays`, padding without a key ends none.
    """

    def __init__(
        self, traces: TraceList, keys: list[str], name: str, most: float, joins_strays: bool
    ) -> None:
        self._traces, self._keys, self._name = traces, keys, name
        self._most, self._joins_strays = most, joins_strays

    def headers(self) -> Iterator[tuple[int, ndarray]]:
        """Yield each gather's first trace and its headers."""
        for first, parts in self._split(lambda at: (self._traces.headers(at, _BLOCK),)):
            yield first, parts[0]

    def traces(self) -> Iterator[tuple[int, ndarray, ndarray]]:
        """Yield each gather's first trace, its headers and its samples."""
        for first, (headers, samples) in self._split(lambda at: self._traces.traces(at, _BLOCK)):
            yield first, headers, samples

    def _split(self, read: Callable[[int], Block]) -> Iterator[tuple[int, list[ndarray]]]:
        """Yield each gather's first trace, and what `read` gives of it.

        Strays go with the gather before them, or with one after them whose key is zero too.
        """
        gather: list[Block] = []
        strays: list[Block] = []
        seen: dict[Key, None] = {}
        first, current = 0, None
        for position, key, run in self._runs(read):
            is_same = key is None or current in (None, key)
            if is_same and position + len(run[0]) - first > self._most:
                raise too_many_traces(self._name, self._keys, f"over {self._most:,.0f}")
            if key is None:
                strays.append(run)
                continue
            if current is not None and key != current:
                if key in seen:
                    raise self._unsorted(key, position)
                if any(key):
                    gather, strays = gather + strays, []
                yield first, (parts := _joined(gather))
                gather, first = [], first + len(parts[0])
            gather += [*strays, run]
            strays, current, seen[key] = [], key, None
            if len(seen) > 2 * _MEMORY:
                seen = dict.fromkeys(list(seen)[_MEMORY:])
        yield first, _joined(gather + strays)

    def _runs(self, read: Callable[[int], Block]) -> Iterator[tuple[int, Key | None, Block]]:
        """Yield stretches of traces of one key, each with its place. Strays have no key."""
        position = 0
        while count := len((block := read(position))[0]):
            keys = np.stack([self._traces.field(block[0], name) for name in self._keys], axis=1)
            is_stray = self._traces.is_stray(block[0], self._keys) & self._joins_strays
            changes = (keys[1:] != keys[:-1]).any(axis=1) | (is_stray[1:] != is_stray[:-1])
            for start, stop in pairwise([0, *(1 + np.flatnonzero(changes)).tolist(), count]):
                key = None if is_stray[start] else tuple(keys[start].tolist())
                yield position + start, key, tuple(part[start:stop] for part in block)
            position += count

    def _unsorted(self, key: Key, trace: int) -> RadonError:
        said = " ".join(f"{name}={value:.12g}" for name, value in zip(self._keys, key, strict=True))
        return RadonError(
            f"{self._name} is not sorted by {','.join(self._keys)}: {said} comes back at trace "
            f"{trace + 1}; sort it, or name the headers that it is sorted by with key="
        )


def too_many_traces(name: str, keys: list[str], count: str) -> RadonError:
    return RadonError(
        f"{name} has {count} traces under one {','.join(keys)}; name the header that tells its "
        "gathers apart with key="
    )


def _joined(blocks: list[Block]) -> list[ndarray]:
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
