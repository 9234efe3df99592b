"""Numbers typed in a column, or saved from a spreadsheet, as a side file."""

import re
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from .cells import Cells, as_numbers, counts_rows, split_table
from .dataset import ArrayDataset
from .rsf.header import END, decode
from .rsf.reader import WritesRsf
from .titles import title_of

_RSF_KEY = re.compile(r"(^|\s)(n1|in)=")


class TextTable(WritesRsf):
    """A table is one row or column, a row for each gather, or columns under titles.

    Its samples are the column that holds the quantity `wanted`, or without that all columns.
    """

    def __init__(self, stream: BufferedReader, path: str | None, name: str, wanted: str) -> None:
        super().__init__(stream, path, name)
        self._cells = cells = split_table(decode(stream.read()), name)
        self.titles = cells.titles
        self._values = ArrayDataset(name, self._samples(cells, wanted))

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
        cells = {n: row[index : index + 1] or [""] for n, row in self._cells.rows.items()}
        return np.concatenate(as_numbers(cells, self.name))
