"""The one grammar of tables: typed text, or a spreadsheet's export, as titles and cells.

A `#` starts a comment. Cells are parted by the first of `;`, tab and `|` that the rows hold, and
otherwise by commas or spaces. Above the rows there may be a caption, titles, units and rules.
Columns that are empty or hold labels are left out.
"""

import csv
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from .titles import known_titles

Row = list[str]

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
_FLOAT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_WITH_A_UNIT = re.compile(r"[-+]?[\d.,]+\s*(ms|s|m|km|ft)(/s)?", re.IGNORECASE)
# A title may start with digits only if it names a header by its byte, as 189:i4 does.
_STARTS_AS_NUMBER = re.compile(r'[\s",;]*[-+]?[.,]?\d(?!\d*:)')
# In text with one cell on each line: a comma that could mark thousands, and one that could not.
_GROUPING_COMMA = re.compile(r"^[-+]?[1-9]\d{0,2}(,\d{3})+$", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"^(?![-+]?[1-9]\d{0,2},\d{3}$)[-+]?[\d.]*,\d+([eE].*)?$", re.MULTILINE)
_GROUPING_POINTS = re.compile(r"^[-+]?[1-9]\d{0,2}(\.\d{3})+(?=,|$)", re.MULTILINE)
_GROUPING_COMMAS = re.compile(r"^[-+]?[1-9]\d{0,2}(,\d{3})+(?=\.)", re.MULTILINE)
_SPACED_THOUSANDS = re.compile(r"[\u00a0\u202f'\udca0](?<=\d.)(?=\d{3})")
# A row that starts with a spreadsheet's error is no comment, and must be refused.
_COMMENT = re.compile(r'#(?:(?<=[^\n"]#)|(?!N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)).*')
_UNIT_OR_RULE = re.compile(r"[-=]*|[(\[]?(ms|msec|s|sec|(m|km|ft)(/s|/sec)?)[)\]]?", re.IGNORECASE)
# The delimiter and the columns of labels are judged by this many rows.
_SAMPLED_ROWS = 200


class Cells(NamedTuple):
    """The `rows` of the table `name`, the `lines` that they stand on, and a title for each column.

    `titles` is empty if there are none. Beside decimal commas, points mark thousands.
    """

    name: str
    titles: Row
    rows: list[Row]
    lines: list[int]
    has_decimal_commas: bool

    def column(self, index: int) -> ndarray:
        cells = [row[index] if index < len(row) else "" for row in self.rows]
        return self._numbers(cells, self.lines)

    def in_reading_order(self) -> ndarray:
        lines = np.repeat(self.lines, [len(row) for row in self.rows])
        return self._numbers([one for row in self.rows for one in row], lines)

    def _numbers(self, cells: Row, lines: Sequence[int] | ndarray) -> ndarray:
        """Return the value of each cell, or refuse the first that has none."""
        text = "\n".join(cells).lower().replace("d", "e")
        if self.has_decimal_commas:
            text = _GROUPING_POINTS.sub(lambda found: found[0].replace(".", ""), text)
        if "," in text:
            text = _GROUPING_COMMAS.sub(lambda found: found[0].replace(",", ""), text)
        if not self.has_decimal_commas and "," in text and (found := _GROUPING_COMMA.search(text)):
            raise RadonError(
                f"{self.name}, line {lines[text.count(chr(10), 0, found.start())]}: the comma in "
                f"{found[0]} may mark thousands or decimals; write the number with a decimal point"
            )
        plain = [one or "empty" for one in text.replace(",", ".").split("\n")]
        try:
            values = np.loadtxt(plain, delimiter=",", comments=None, ndmin=1)
        except ValueError:
            values = np.array([a if _FLOAT.fullmatch(a) else "nan" for a in plain], np.float64)
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            where, cell = f"{self.name}, line {lines[bad[0]]}", cells[bad[0]][:40]
            raise RadonError(f"{where}: '{cell}' is not a number")
        return values


def split_table(text: str, name: str) -> Cells:
    text = normalize("NFKC", _SPACED_THOUSANDS.sub("", text)).replace("\u2212", "-")
    text = _COMMENT.sub("", text)
    stripped = (line.strip(" \x1a\udca0") for line in text.split("\n"))
    numbered = {n: line for n, line in enumerate(stripped, 1) if line.strip(',;\t" ')}
    numbers, lines = list(numbered), list(numbered.values())
    body = [one for one in lines[:_SAMPLED_ROWS] if _STARTS_AS_NUMBER.match(one)] or lines
    mark = next((mark for mark in ";\t|" if any(mark in line for line in body)), ",")
    rows = [_cells(line, mark) for line in lines]
    if not (sample := [row for row in rows[:_SAMPLED_ROWS] if any(map(_NUMBER.fullmatch, row))]):
        raise RadonError(f"{name} holds no numbers")
    unused = _unused_columns(sample)
    rows = [_without(unused, row) for row in rows] if unused else rows
    first = _first_row(rows, width := len(_without(unused, sample[-1])))
    titles, units = _heading(rows[:first], width)
    has_two_titles = len(titles) == 2 and "," in lines[first - 1]
    rows, lines = rows[first:], lines[first:]
    if mark == "," and not (unused or has_two_titles) and _are_single_numbers(rows, lines):
        rows = [[line.strip('"')] for line in lines]
    titles = titles if len(titles) >= max(map(len, rows)) else []
    units = units if len(units) == len(titles) else [" ".join(units)] * len(titles)
    titles = [f"{title} {unit}".strip() for title, unit in zip(titles, units, strict=True)]
    cells = "\n".join(map("\n".join, rows))
    has_commas = "," in cells and bool(_DECIMAL_COMMA.search(cells))
    return Cells(name, titles, rows, numbers[first:], has_commas)


def counts_rows(cells: Row) -> bool:
    """Say whether a column only numbers the rows, from 0 or from 1."""
    counts = ([str(first + i) for i in range(len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in counts


def _cells(line: str, mark: str) -> Row:
    if mark == "," and "," not in line and '"' not in line:
        return _with_units_joined(line.split()) if "(" in line or "[" in line else line.split()
    line = line.rstrip(f"{mark} ")
    is_quoted = '"' in line
    fields = (
        next(csv.reader([line], delimiter=mark, skipinitialspace=True))
        if is_quoted
        else line.split(mark)
    )
    return [cell.strip() for cell in fields]


def _unused_columns(rows: list[Row]) -> set[int]:
    """Return the empty columns, and those where the last row and most others hold a label."""
    labels = [{i for i, cell in enumerate(row) if _is_label(cell)} for row in rows]
    empty = {i for i, column in enumerate(zip_longest(*rows)) if not any(column)}
    return empty | {i for i in labels[-1] if 2 * sum(i in row for row in labels) > len(rows)}


def _is_label(cell: str) -> bool:
    return bool(cell) and not (_NUMBER.fullmatch(cell) or _WITH_A_UNIT.fullmatch(cell))


def _without(columns: set[int], row: Row) -> Row:
    return [cell for i, cell in enumerate(row) if i not in columns]


def _first_row(rows: list[Row], width: int) -> int:
    """Return where the numbers start. A row right above them that holds any is one of them."""
    starts = (_STARTS_AS_NUMBER.match(",".join(row)) for row in rows)
    first = next((i for i, found in enumerate(starts) if found), len(rows))
    while first and len(row := rows[first - 1]) == width and any(map(_NUMBER.fullmatch, row)):
        first -= 1
    return min(first, len(rows) - 1)


def _heading(rows: list[Row], width: int) -> tuple[Row, Row]:
    """Return the titles among the rows above the numbers, and the units under them."""
    with_words = [i for i, row in enumerate(rows) if not all(map(_UNIT_OR_RULE.fullmatch, row))]
    titles = rows[with_words[-1]] if with_words else []
    if len(titles) != width or len(known_titles(titles)) < min(width, 2):
        # These words may be a caption that is underlined.
        return rows[-1] if rows else [], []
    below = (row for row in rows[with_words[-1] + 1 :] if any(cell.strip("-=") for cell in row))
    return titles, next(below, [])


def _are_single_numbers(rows: list[Row], lines: list[str]) -> bool:
    """Say whether lines such as 12,5 are one number. Beside longer rows or a count they are two."""
    pairs = zip(rows, lines, strict=True)
    if not all(len(row) == 1 or re.fullmatch(r"[-+]?\d+,\d+", line) for row, line in pairs):
        return False
    return min(map(len, rows)) == 1 or not counts_rows([row[0] for row in rows])


def _with_units_joined(titles: Row) -> Row:
    """Return the words with their units joined to them, so that "time (ms)" is one title."""
    joined: Row = []
    for title in titles:
        joined += [
            f"{joined.pop()} {title}"
            if joined and title[0] in "([" and joined[-1][0] not in "(["
            else title
        ]
    return joined
