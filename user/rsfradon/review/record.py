"""What qc= keeps of a run as it goes by, in bounded memory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..gather.result import Result
from .drawing import Example, Labels
from .summary import Summary, stacks_of

# Number of the worst gathers that are drawn.
_WORST = 2
# Number of gathers along the line from which one typical gather is chosen.
_CANDIDATES = 5
# Maximum number of positions at which the line is drawn.
_MOST_PLACES = 1600


class Entry(NamedTuple):
    """This is what the line's picture needs of the gather that is written as this `number`."""

    number: int
    key: Mapping[str, float]
    summary: Summary
    stacks: ndarray
    velocity: ndarray | None

    @property
    def harm(self) -> float:
        """Return the leakage, or where nothing is removed the misfit."""
        return self.summary.misfit if np.isnan(self.summary.leakage) else self.summary.leakage


class Shown(NamedTuple):
    entry: Entry
    example: Example


def entry_of(result: Result, summary: Summary, stacks: ndarray | None) -> Entry:
    """Return what the picture of the line needs of one result.

    `stacks` are made if None.
    """
    gather, velocity = result.gather, result.velocity
    stacks = stacks_of(result) if stacks is None else stacks
    velocity = None if velocity is None else velocity.astype(np.float32)
    return Entry(gather.written_at.gathers, gather.key, summary, stacks, velocity)


class Review:
    """A review keeps the worst gathers, some others, and the worst entry of each stretch of line.

    A pipe's length is unknown, so the stretches double as the line grows.
    """

    def __init__(self, labels: Labels) -> None:
        self.labels, self.count, self._length = labels, 0, 1
        self._entries: dict[int, Entry] = {}
        self._worst: list[Shown] = []
        self._others: list[Shown] = []

    def add(self, entry: Entry, example: Example) -> None:
        # Copies, since the arrays may be views of a whole batch.
        gather = replace(example.gather, samples=example.gather.samples.copy())
        shown = [Shown(entry, example._replace(gather=gather))]
        self._take(1, [entry], shown, shown)

    def merge(self, other: "Review") -> None:
        self._length = max(self._length, other._length)
        self._take(other.count, other.entries, other._worst, other._others)

    @property
    def entries(self) -> list[Entry]:
        return sorted(self._entries.values(), key=lambda entry: entry.number)

    @property
    def examples(self) -> list[tuple[str, Shown]]:
        """Return the gathers to draw, each with the reason."""
        usual = np.median([entry.harm for entry in self.entries])
        numbers = {one.entry.number for one in self._worst}
        others = [one for one in self._others if one.entry.number not in numbers]
        fullest = max((one.entry.summary.fold for one in others), default=0)
        others = [one for one in others if 2 * one.entry.summary.fold >= fullest]
        typical = sorted(others, key=lambda one: abs(one.entry.harm - usual))[:1]
        return [*(("worst", one) for one in self._worst), *(("typical", one) for one in typical)]

    def _take(
        self, count: int, entries: list[Entry], worst: list[Shown], others: list[Shown]
    ) -> None:
        self.count += count
        self._worst = sorted(self._worst + worst, key=lambda one: _badness(one.entry))[:_WORST]
        # Multiples of the golden ratio choose gathers evenly from a line of any length.
        self._others = sorted(
            self._others + others, key=lambda one: one.entry.number * 0.618034 % 1
        )
        del self._others[_CANDIDATES:]
        if count != 1 or entries[0].number >= _MOST_PLACES * self._length:
            entries, self._entries = [*entries, *self._entries.values()], {}
            while max((one.number for one in entries), default=0) >= _MOST_PLACES * self._length:
                self._length *= 2
        for entry in entries:
            place = entry.number // self._length
            self._entries[place] = min(entry, self._entries.get(place, entry), key=_badness)


def _badness(entry: Entry) -> tuple[float, int]:
    """Sort the worst first."""
    return -entry.harm, entry.number
