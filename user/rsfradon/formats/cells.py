"""Split typed text, or a spreadsheet's export, into titles and rows of numbers."""

import csv
import re
from typing import NamedTuple

from ..base.errors import RadonError
from .titles import known_titles

# The cells of each line that holds any, by the line's number.
Rows = dict[int, list[str]]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\u00a0\u202f'\udca0](?=\d{3})")
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]+,(\d{1,2}|\d{4,})")
_SPREADSHEET_ERROR = re.compile(r'[\s"]*(#(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!))')
_UNIT_OR_RULE = re.compile(r"[-=]*|[(\[]?(ms|msec|s|sec|(m|km|ft)(/s|/sec)?)[)\]]?", re.IGNORECASE)
_MISTYPED_DIGITS = str.maketrans("OolI", "0011")


class Cells(NamedTuple):
    """A table has `rows` without their labels, and one title for each column, or none."""

    titles: list[str]
    rows: Rows


def split_table(text: str, name: str) -> Cells:
    """Return the table in this text. Comments, a preamble and columns of labels are left out."""
    _refuse_failed_formulas(text, name)
    lines = _lines(text)
    mark = _delimiter(list(lines.values()))
    rows = _without_empty_columns({n: _cells(line, mark) for n, line in lines.items()})
    with_numbers = [row for row in rows.values() if any(map(_is_number, row))]
    if not with_numbers:
        raise RadonError(f"{name} holds no numbers")
    labels = _label_columns(with_numbers)
    width = len(with_numbers[-1])
    first = next((n for n, row in rows.items() if _is_data(row, labels, width)), 0)
    if not first:
        raise RadonError(f"{name} holds no numbers")
    above, units = _heading({n: row for n, row in rows.items() if n < first}, width)
    titles, rows = rows.get(above, []), {n: row for n, row in rows.items() if n >= first}
    if mark == ",":
        has_two_titles = len(titles) == 2 and "," in lines[above]
        rows = rows if has_two_titles else _with_commas_settled(rows, lines)
        titles = titles if "," in lines.get(above, "") else _with_units_joined(titles)
    if len(titles) < max(map(len, rows.values())):
        titles = []
    titles = _with_units_below(titles, units)
    return Cells(_without(labels, titles), {n: _without(labels, row) for n, row in rows.items()})


def as_numbers(rows: Rows, name: str) -> list[list[float]]:
    """Return the value of each cell, or refuse the first that has none."""
    if any(_DECIMAL_COMMA.fullmatch(cell) for row in rows.values() for cell in row):
        # Beside decimal commas, points mark thousands.
        rows = {n: [_without_thousands(cell) for cell in row] for n, row in rows.items()}
    return [[_number(cell, f"{name}, line {n}") for cell in row] for n, row in rows.items()]


def counts_rows(cells: list[str]) -> bool:
    """Say whether a column only numbers the rows, from 0 or from 1."""
    counts = ([str(first + i) for i in range(len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in counts


def _refuse_failed_formulas(text: str, name: str) -> None:
    """Refuse a row that starts with a spreadsheet's error, which would pass for a comment."""
    for n, line in enumerate(text.split("\n"), 1):
        if error := _SPREADSHEET_ERROR.match(line):
            raise RadonError(f"{name}, line {n}: '{error[1]}' is not a number")


def _lines(text: str) -> dict[int, str]:
    text = _SPACED_THOUSANDS.sub("", text).replace("\u2212", "-")
    lines = (line.partition("#")[0].strip(" \x1a\u00a0\udca0") for line in text.split("\n"))
    return {n: line for n, line in enumerate(lines, 1) if line.strip(',;\t" ')}


def _delimiter(lines: list[str]) -> str:
    body = [line for line in lines if re.match(r"[\s\",;]*[-+]?[.,]?\d", line)]
    return next((mark for mark in ";\t|" if any(mark in line for line in body or lines)), ",")


def _cells(line: str, mark: str) -> list[str]:
    fields = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    cells = [cell.strip() for cell in fields]
    while cells and not cells[-1]:
        cells.pop()
    return cells[0].split() if len(cells) == 1 and mark == "," else cells


def _without_empty_columns(rows: Rows) -> Rows:
    used = sorted({i for row in rows.values() for i, cell in enumerate(row) if cell})
    return {n: [row[i] for i in used if i < len(row)] for n, row in rows.items()}


def _label_columns(rows: list[list[str]]) -> set[int]:
    """Return the columns in which most of the rows, the last one among them, hold a word."""
    words = [{i for i, cell in enumerate(row) if cell and not _is_number(cell)} for row in rows]
    return {i for i in words[-1] if 2 * sum(i in row for row in words) > len(rows)}


def _without(columns: set[int], row: list[str]) -> list[str]:
    return [cell for i, cell in enumerate(row) if i not in columns]


def _is_data(row: list[str], labels: set[int], width: int) -> bool:
    """Tell the first row of numbers, even with a typo in it, from a title that holds a number."""
    cells = [cell for cell in _without(labels, row) if cell]
    if cells and (_is_number(cells[0]) or 2 * sum(map(_is_number, cells)) > len(cells)):
        return True
    has_word = any(re.search(r"[^\W\d]{3}", cell) and not _is_typo(cell) for cell in cells)
    return len(row) == width and not has_word and any(map(_is_typo, cells))


def _heading(rows: Rows, width: int) -> tuple[int, list[str]]:
    """Return the line of the titles among the rows above the numbers, and the units under it."""
    with_words = [n for n, row in rows.items() if not all(map(_UNIT_OR_RULE.fullmatch, row))]
    line = max(with_words, default=0)
    titles = _with_units_joined(rows.get(line, []))
    if len(titles) != width or len(known_titles(titles)) < min(width, 2):
        # These words may be a caption that is underlined.
        return max(rows, default=0), []
    below = (row for n, row in rows.items() if n > line and any(cell.strip("-=") for cell in row))
    return line, next(below, [])


def _with_units_below(titles: list[str], units: list[str]) -> list[str]:
    """Return each title with its unit, or with all units if their columns cannot be told."""
    if len(units) != len(titles):
        units = [" ".join(units)] * len(titles)
    return [f"{title} {unit}".strip() for title, unit in zip(titles, units, strict=True)]


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(re.sub(r"[.,](?=\d{3}[.,])", "", cell).replace(",", "")))


def _is_typo(cell: str) -> bool:
    """Say whether a cell was more likely meant as a number than as a title."""
    digits, letters = sum(map(str.isdigit, cell)), sum(map(str.isalpha, cell))
    if not digits:
        return cell.lower().lstrip("-+") in ("nan", "inf", "n/a", "na")
    return digits + cell[0].isdigit() > letters or _is_number(cell.translate(_MISTYPED_DIGITS))


def _with_commas_settled(rows: Rows, lines: dict[int, str]) -> Rows:
    """Return the rows with their commas read one way.

    A line such as 12,5 is two numbers beside longer rows or a count, and otherwise one.
    """
    unclear = {n for n in rows if re.fullmatch(r"[-+]?\d+,\d+", lines[n])}
    if not unclear or any(len(row) > 1 for n, row in rows.items() if n not in unclear):
        return rows
    if len(unclear) == len(rows) and counts_rows([row[0] for row in rows.values()]):
        return rows
    return {n: [lines[n].strip('"')] for n in rows}


def _with_units_joined(titles: list[str]) -> list[str]:
    """Return the titles with their units joined to them, so that "time (ms)" is one title."""
    joined: list[str] = []
    for title in titles:
        joined += [f"{joined.pop()} {title}" if joined and title[:1] in "([" else title]
    return joined


def _without_thousands(cell: str) -> str:
    is_grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?|[-+]?\d+,\d+", cell)
    return cell.replace(".", "").replace(",", ".") if is_grouped else cell


def _number(cell: str, where: str) -> float:
    plain = cell
    if "," in cell and "." in cell:
        plain = cell.replace(min(",.", key=cell.index), "")
    elif _GROUPED.fullmatch(cell):
        raise RadonError(
            f"{where}: the comma in {cell} may mark thousands or decimals; "
            "write the number with a decimal point"
        )
    plain = plain.replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise RadonError(f"{where}: '{cell[:40]}' is not a number")
    return float(plain.lower().replace("d", "e"))
