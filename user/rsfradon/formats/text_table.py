"""Numbers typed in a column, or saved from a spreadsheet, as a side file."""

import re
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from .cards import picks_in
from .cells import Cells, as_numbers, counts_rows, split_table
from .dataset import ArrayDataset
from .rsf.header import END, decode
from .rsf.reader import WritesRsf
from .titles import PLACES, title_of

_RSF_KEY = re.compile(r"(^|\s)(n1|in)=")
# Of a longer table, only so many lines are read cell by cell, if the rest is plain numbers.
_SAMPLED_LINES = 500


class TextTable(WritesRsf):
    """A table is one row or column, a row for each gather, or columns under titles.

    Its samples are the column that holds the quantity `wanted`, or without that all columns.
    """

    def __init__(self, stream: BufferedReader, path: str | None, name: str, wanted: str) -> None:
        super().__init__(stream, path, name)
        text = decode(stream.read())
        # The rows as numbers, where they need no interpreting.
        self._plain: ndarray | None = None
        if not wanted and (picks := picks_in(text, name)):
            self.titles, self._plain = list(picks), np.column_stack(list(picks.values()))
        elif not wanted and (long := _long_table(text, name)):
            self.titles, self._plain = long
        else:
            self._cells = split_table(text, name)
            self._cells = self._cells if wanted else _with_places_repeated(self._cells)
            self.titles = self._cells.titles
        values = self._samples(self._cells, wanted) if self._plain is None else self._plain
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
        return self._column(self.titles.index(title))

    def _samples(self, cells: Cells, wanted: str) -> ndarray:
        rows = list(cells.rows.values())
        if wanted in ("seafloor", "tstart"):
            is_paired = not cells.titles and {len(row) for row in rows} == {2}
            self.pairs = np.array(as_numbers(cells.rows, self.name)) if is_paired else None
        if wanted and len(cells.titles) > 1 and (title := title_of(wanted, cells.titles)):
            return self.column(title)
        if wanted and {len(row) for row in rows} == {2} and counts_rows([row[0] for row in rows]):
            return self._column(1)
        if wanted and len(rows) > 1 and len(rows[0]) == len(cells.titles) > 1:
            raise RadonError(f"{self.name} has several columns, and none is named {wanted}")
        values = as_numbers(cells.rows, self.name)
        is_list = len({len(row) for row in values}) > 1 or len(values[0]) == 1
        return np.concatenate(values) if is_list else np.array(values)

    def _column(self, index: int) -> ndarray:
        if self._plain is not None:
            return self._plain[:, index]
        cells = {n: row[index : index + 1] or [""] for n, row in self._cells.rows.items()}
        return np.concatenate(as_numbers(cells, self.name))


def _long_table(text: str, name: str) -> tuple[list[str], ndarray] | None:
    """Return the titles and rows of a long table, if NumPy reads its start just as we do."""
    lines = text.split("\n")
    if len(lines) <= 2 * _SAMPLED_LINES or re.search(r"#[A-Z]", text[len(lines[0]) :]):
        return None
    try:
        start = split_table("\n".join(lines[:_SAMPLED_LINES]), name)
        sample, first = as_numbers(start.rows, name), min(start.rows) - 1
        mark = next((mark for mark in ";|," if mark in lines[first]), None)
        rows = np.loadtxt(lines[first:], delimiter=mark, ndmin=2)
    except ValueError:
        return None
    is_alike = rows.shape[1] > 1 and rows[: len(sample)].tolist() == sample
    return (start.titles, rows) if is_alike else None


def _with_places_repeated(cells: Cells) -> Cells:
    """Return the table with a place on every row, where only a function's first row has it."""
    rows = list(cells.rows.values())
    width = len(rows[0])
    places = sum(title_of(name, cells.titles) is not None for name in PLACES)
    places = places if cells.titles else width - 2
    bare = [row for row in rows if len(row) == width - places or not any(row[:places])]
    if not 0 < places <= min(2, width - 2) or not bare or 3 * len(bare) < len(rows):
        return cells
    filled, last = {}, rows[0]
    for n, row in cells.rows.items():
        row = [""] * places + row if len(row) == width - places else row
        filled[n] = last = row if any(row[:places]) else last[:places] + row[places:]
    return Cells(cells.titles, filled)
