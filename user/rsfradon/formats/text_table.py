"""Numbers typed in a column, or saved from a spreadsheet, as a side file."""

import re
from collections.abc import Iterator
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..base.limits import MOST_ROWS
from .cards import picks_in
from .cells import Cells, counts_rows, split_table
from .dataset import ArrayDataset
from .rsf.header import END, decode
from .source import Source
from .titles import PLACES, title_of

_RSF_KEY = re.compile(r"(^|\s)(n1|in)=")


class TextTable(Source):
    """A table is one row or column, a row for each gather, or columns under titles.

    Its samples are the column that holds the quantity `wanted`, or without that all columns.
    """

    def __init__(self, stream: BufferedReader, path: str | None, name: str, wanted: str) -> None:
        super().__init__(stream, path, name)
        text, self._cells = decode(b"".join(_chunks(stream, name))), None
        if not wanted and (picks := picks_in(text, name)):
            self.titles, values = list(picks), np.column_stack(list(picks.values()))
        else:
            cells = split_table(text, name)
            self._cells = cells if wanted else _with_places_repeated(cells)
            self.titles, values = cells.titles, self._samples(self._cells, wanted)
        self._values = ArrayDataset(name, values)

    @staticmethod
    def recognizes(start: bytes) -> bool:
        text = decode(start)
        is_text = END not in start and "\0" not in text and bool(text.strip())
        return is_text and not _RSF_KEY.search(text)

    def stored(self, key: str) -> str | None:
        return self._values.string(key)

    def read(self, start: int, count: int) -> ndarray:
        return self._values.read(start, count)

    def column(self, title: str) -> ndarray:
        if self._cells is None or self._values.shape[:2] == (
            len(self.titles),
            len(self._cells.rows),
        ):
            return super().column(title)
        return self._cells.column(self.titles.index(title))

    def _samples(self, cells: Cells, wanted: str) -> ndarray:
        rows, widths = cells.rows, set(map(len, cells.rows))
        if wanted in ("seafloor", "tstart") and widths == {2} and not cells.titles:
            self.pairs = cells.in_reading_order().reshape(-1, 2)
        if wanted and len(cells.titles) > 1 and (title := title_of(wanted, cells.titles)):
            return cells.column(cells.titles.index(title))
        if wanted and widths == {2} and counts_rows([row[0] for row in rows]):
            return cells.column(1)
        if wanted and len(rows) > 1 and len(rows[0]) == len(cells.titles) > 1:
            raise RadonError(f"{self.name} has several columns, and none is named {wanted}")
        values = cells.in_reading_order()
        return values if len(widths) > 1 or widths == {1} else values.reshape(len(rows), -1)


def _chunks(stream: BufferedReader, name: str) -> Iterator[bytes]:
    """Yield the bytes of a table, and refuse it as soon as it has too many lines."""
    lines = 0
    while chunk := stream.read(2**20):
        if (lines := lines + chunk.count(b"\n")) > MOST_ROWS:
            raise RadonError(f"{name} has over {MOST_ROWS:,} rows; thin it, or give it as RSF")
        yield chunk


def _with_places_repeated(cells: Cells) -> Cells:
    """Return the table with a place on every row, where only a function's first row has it."""
    width = len(cells.rows[0])
    places = sum(title_of(name, cells.titles) is not None for name in PLACES)
    places = places if cells.titles else width - 2
    bare = sum(len(row) == width - places or not any(row[:places]) for row in cells.rows)
    if not 0 < places <= min(2, width - 2) or 3 * bare < len(cells.rows):
        return cells
    filled = cells.rows[:1]
    for row in cells.rows[1:]:
        row = [""] * places + row if len(row) == width - places else row
        filled.append(row if any(row[:places]) else filled[-1][:places] + row[places:])
    return cells._replace(rows=filled)
