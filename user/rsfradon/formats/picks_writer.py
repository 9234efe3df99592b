"""Velocities as a table of text, which a user can edit and vnmo= can read.

Every gather has as many rows of one width, so that workers can write them at their places.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy import ndarray

from ..geometry import Gather
from .sinks import Extent, PartialFile

# A row is written for every so many samples, since the velocities are smooth.
_EVERY = 10
_WIDTH = 16


class PicksTable(PartialFile):
    """Its columns are the `titles` of a gather's `place`, and then time and velocity."""

    def __init__(
        self, path: str, titles: Sequence[str], place: Callable[[Gather, str], float]
    ) -> None:
        super().__init__(path)
        self._titles, self._place = titles, place
        self._separator = "," if path.lower().endswith(".csv") else " "
        self._head = self._rows([[*titles, "time", "velocity"]])

    def open(self, fresh: bool = True) -> None:
        super().open(fresh)
        if fresh:
            self.send(self._head)

    def cut_at(self, length: int) -> None:
        super().cut_at(length)
        self.write_at(0, self._head)

    def write(self, gather: Gather, values: ndarray) -> Extent:
        place = [f"{self._place(gather, title):.10g}" for title in self._titles]
        samples = np.unique(np.append(np.arange(0, len(values), _EVERY), len(values) - 1))
        pairs = zip(gather.time.values[samples], values[samples], strict=True)
        rows = self._rows([[*place, f"{time:.7g}", f"{value:.7g}"] for time, value in pairs])
        return self.write_at(len(self._head) + gather.written_at.gathers * len(rows), rows)

    def _rows(self, rows: list[list[str]]) -> bytes:
        lines = (self._separator.join(cell.rjust(_WIDTH) for cell in row) for row in rows)
        return "".join(f"{line}\n" for line in lines).encode()
