"""Results as text: the rows of report=, and the picks of vout=."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from numpy import ndarray

from ..geometry import Gather
from .writer import Bytes, Encoder

# A number takes at most this many bytes of a slot.
_CELL_BYTES = 20


@dataclass
class TableEncoder(Encoder):
    """A table has a row of `titles`, and then the `rows` of each gather, in `most_cells` or fewer.

    The length of a gather's text is not known ahead, so each is staged in a slot of one size.
    Workers and ranks can then write in any order, and a run can resume. With `is_sunmo`, rows of
    cdp, time and velocity are written as the par= file of sunmo.
    """

    titles: Sequence[str]
    rows: Callable[[Gather, ndarray], Iterable[Sequence[object]]]
    most_cells: int
    separator: str = ","
    is_sunmo: bool = False
    is_staged = True

    def head(self, gathers: int) -> bytes:
        return b"" if self.is_sunmo else self._text([self.titles])

    def encode(self, gather: Gather, values: ndarray) -> tuple[int, Bytes]:
        rows, slot = list(self.rows(gather, values)), self.most_cells * _CELL_BYTES
        if self.is_sunmo:
            cdps, times, velocities = zip(*rows, strict=True)
            lines = self._text([cdps[:1], times, velocities]).splitlines()
            text = b"%s\ntnmo=%s\nvnmo=%s\n" % tuple(lines)
        else:
            text = self._text(rows)
        assert len(text) <= slot
        return gather.written_at.gathers * slot, text.ljust(slot, b"\0")

    def in_final_order(self, staged: BinaryIO) -> Iterator[bytes]:
        if self.is_sunmo:
            yield b"cdp=%s\n" % b",".join(one.partition(b"\n")[0] for one in self._slots(staged))
        for text in self._slots(staged):
            yield text.partition(b"\n")[2] if self.is_sunmo else text

    def _slots(self, staged: BinaryIO) -> Iterator[bytes]:
        staged.seek(0)
        while slot := staged.read(self.most_cells * _CELL_BYTES):
            yield slot.rstrip(b"\0")

    def _text(self, rows: Iterable[Sequence[object]]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.separator, lineterminator="\n")
        writer.writerows([_cell(value) for value in row] for row in rows)
        return text.getvalue().encode()


def _cell(value: object) -> str:
    """Return a number as it is plainly written, and text that no spreadsheet takes as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value
    number = float(str(value))
    if math.isnan(number):
        return ""
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else f"{number:.7g}"
