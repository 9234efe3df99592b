"""Numbers typed in a column, or saved from a spreadsheet, as a side file."""

import csv
import re
from io import BufferedReader

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from .dataset import ArrayDataset
from .rsf.header import END, decode
from .rsf.reader import WritesRsf

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\u00a0\u202f'\udca0](?=\d{3})")
_RSF_KEY = re.compile(r"(^|\s)(n1|in)=")


class TextTable(WritesRsf):
    """One row or column, a row for each gather, or columns under names.

    Of named columns, the one whose name starts with `wanted` is taken; without it, all are.
    """

    def __init__(self, stream: BufferedReader, path: str | None, name: str, wanted: str) -> None:
        super().__init__(stream, path, name)
        self._values = ArrayDataset(name, self._table(decode(stream.read()), wanted))

    @staticmethod
    def recognizes(start: bytes) -> bool:
        text = decode(start)
        return (
            END not in start
            and "\0" not in text
            and bool(text.strip())
            and not _RSF_KEY.search(text)
        )

    def string(self, key: str) -> str | None:
        return self._values.string(key)

    def read(self, start: int, count: int) -> ndarray:
        return self._values.read(start, count)

    def _table(self, text: str, wanted: str) -> ndarray:
        text = _SPACED_THOUSANDS.sub("", text).replace("\u2212", "-")
        lines = {
            number: line.partition("#")[0].strip(" \x1a\u00a0\udca0")
            for number, line in enumerate(text.split("\n"), 1)
        }
        lines = {number: line for number, line in lines.items() if line.strip(',;\t" ')}
        body = [line for line in lines.values() if re.match(r"[\s\",;]*[-+]?[.,]?\d", line)]
        mark = next(
            (mark for mark in ";\t|" if any(mark in line for line in body or lines.values())), ","
        )
        rows = {number: _cells(line, mark) for number, line in lines.items()}
        width = max(map(len, rows.values()), default=0)
        used = [i for i in range(width) if any(any(row[i : i + 1]) for row in rows.values())]
        rows = {number: [row[i] for i in used if i < len(row)] for number, row in rows.items()}
        first = next(
            (n for n, row in rows.items() if any(map(_is_numeric, row)) and _is_data(row)), 0
        )
        if not first:
            raise RadonError(f"{self.name} holds no numbers")
        above = max((n for n in rows if n < first), default=0)
        titles = rows.get(above, [])
        rows = {number: row for number, row in rows.items() if number >= first}
        if mark == ",":
            rows = self._with_commas_settled(rows, lines, titles * ("," in lines.get(above, "")))
        named = [i for i, title in enumerate(titles) if wanted and title.lower().startswith(wanted)]
        if named and len(titles) > 1 and max(map(len, rows.values())) <= len(titles):
            rows = {number: row[named[0] :][:1] or [""] for number, row in rows.items()}
        elif (
            wanted
            and all(len(row) == 2 for row in rows.values())
            and _counts([r[0] for r in rows.values()])
        ):
            rows = {number: row[1:] for number, row in rows.items()}
        elif len(titles) > 1 and len(rows[first]) == len(titles) and len(rows) > 1 and wanted:
            raise RadonError(f"{self.name} has several columns, and none is named {wanted}")
        if any(
            re.fullmatch(r"[-+]?[\d.]+,(\d{1,2}|\d{4,})", c) for row in rows.values() for c in row
        ):
            # Beside decimal commas, points mark thousands.
            rows = {n: [_without_thousands(cell) for cell in row] for n, row in rows.items()}
        values = [[self._number(cell, number) for cell in row] for number, row in rows.items()]
        if len({len(row) for row in values}) > 1 or len(values[0]) == 1:
            return np.concatenate(values)
        return np.array(values)

    def _with_commas_settled(
        self, rows: dict[int, list[str]], lines: dict[int, str], titles: list[str]
    ) -> dict[int, list[str]]:
        """A line such as 12,5 is two numbers under two titles or beside a count, else unclear."""
        unclear = [n for n in rows if re.fullmatch(r"[-+]?\d+,\d+", lines[n])]
        others = (n for n in rows if n not in unclear)
        if not unclear or len(titles) == 2 or any(len(rows[n]) > 1 for n in others):
            return rows
        if len(unclear) == len(rows) and _counts([row[0] for row in rows.values()]):
            return rows
        return {number: [lines[number].strip('"')] for number in rows}

    def _number(self, cell: str, line: int) -> float:
        plain = cell
        if "," in cell and "." in cell:
            plain = cell.replace(min(",.", key=cell.index), "")
        elif _GROUPED.fullmatch(cell):
            raise RadonError(
                f"{self.name}, line {line}: the comma in {cell} may mark thousands or decimals; "
                "write the number with a decimal point"
            )
        plain = plain.replace(",", ".")
        if not _NUMBER.fullmatch(plain):
            raise RadonError(f"{self.name}, line {line}: '{cell[:40]}' is not a number")
        return float(plain.lower().replace("d", "e"))


def _cells(line: str, mark: str) -> list[str]:
    cells = [
        cell.strip() for cell in next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    ]
    while cells and not cells[-1]:
        cells.pop()
    return cells[0].split() if len(cells) == 1 and mark == "," else cells


def _without_thousands(cell: str) -> str:
    is_grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?|[-+]?\d+,\d+", cell)
    return cell.replace(".", "").replace(",", ".") if is_grouped else cell


def _is_numeric(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", "")))


def _is_data(row: list[str]) -> bool:
    """Not a title that happens to hold a number."""
    return _is_numeric(next(cell for cell in row if cell)) or 2 * sum(map(_is_numeric, row)) > len(
        row
    )


def _counts(cells: list[str]) -> bool:
    return len(cells) > 2 and any(
        cells == [str(i + one) for i in range(len(cells))] for one in (0, 1)
    )
