"""Outputs whose parts cannot be placed until all are known: rows of text, and stacked sections.

Each gather's part goes into a slot of one size in a scratch file. So workers and ranks can write in
any order, and a run can resume. The commit reads the slots in turn, and writes the real output.
"""

import csv
import io
import math
import os
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..geometry import Axis, Gather
from .dataset import MOST_AXES
from .sinks import Extent, PartialFile, is_stream, write_whole
from .source import Output, Product

# The scratch file is named after the output, with this and .partial.
STAGE = ".parts"
# A number takes at most so many bytes of a slot.
_NUMBER = 20


class Staged(PartialFile, ABC):
    """This is the scratch file of the output `name`, with `slot` bytes for each gather."""

    def __init__(self, name: str, slot: int) -> None:
        scratch = os.path.join(tempfile.gettempdir(), f"rsfradon-{os.urandom(8).hex()}")
        super().__init__((scratch if is_stream(name) else name) + STAGE)
        self.name, self._slot = name, slot

    def open(self, fresh: bool = True) -> None:
        if fresh and not is_stream(self.name):
            # An output that cannot be written is refused now, and not after the run.
            trial = PartialFile(self.name)
            trial.open()
            trial.abandon()
        super().open(fresh)

    def write(self, gather: Gather, values: ndarray) -> Extent:
        part = self._encoded(gather, values).ljust(self._slot, b"\0")
        assert len(part) == self._slot
        return self.write_at(gather.written_at.gathers * self._slot, part)

    def commit(self) -> None:
        self.close()
        self._deliver()
        self.abandon()

    def _parts(self) -> Iterator[bytes]:
        with open(self.partial, "rb") as file:
            while part := file.read(self._slot):
                yield part

    @abstractmethod
    def _encoded(self, gather: Gather, values: ndarray) -> bytes: ...

    @abstractmethod
    def _deliver(self) -> None: ...


class Table(Staged):
    """A table has a row of `titles`, and then the `rows` of each gather, in `room` cells at most.

    Its cells are parted by commas, or else by spaces.
    """

    def __init__(
        self,
        name: str,
        titles: Sequence[str],
        rows: Callable[[Gather, ndarray], Iterable[Sequence[object]]],
        room: int,
        separator: str = ",",
    ) -> None:
        super().__init__(name, room * _NUMBER)
        self._titles, self._rows, self._separator = titles, rows, separator

    def _text(self, rows: Iterable[Sequence[object]]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self._separator, lineterminator="\n")
        writer.writerows([_cell(value) for value in row] for row in rows)
        return text.getvalue().encode()

    def _encoded(self, gather: Gather, values: ndarray) -> bytes:
        return self._text(self._rows(gather, values))

    def _deliver(self) -> None:
        write_whole(self.name, self._chunks())

    def _chunks(self) -> Iterator[bytes]:
        yield self._text([self._titles])
        yield from (part.rstrip(b"\0") for part in self._parts())


class SunmoLists(Table):
    """These are rows of cdp, time and velocity, written as the par= file of sunmo."""

    def _encoded(self, gather: Gather, values: ndarray) -> bytes:
        cdps, times, velocities = zip(*self._rows(gather, values), strict=True)
        lines = self._text([cdps[:1], times, velocities]).splitlines()
        return b"%s\ntnmo=%s\nvnmo=%s\n" % tuple(lines)

    def _chunks(self) -> Iterator[bytes]:
        for i, part in enumerate(self._parts()):
            yield (b"," if i else b"cdp=") + part.partition(b"\n")[0]
        yield b"\n"
        yield from (part.partition(b"\n")[2].rstrip(b"\0") for part in self._parts())


class Sections(Staged):
    """Each gather has one trace of each section. In RSF, the sections are on the last axis.

    `trace` describes one section, and `output` makes the RSF file for a description.
    """

    def __init__(
        self, name: str, count: int, trace: Product, output: Callable[[Product], Output]
    ) -> None:
        super().__init__(name, 4 * count * trace.shape[0])
        self._count, self._trace, self._output = count, trace, output

    def _encoded(self, gather: Gather, values: ndarray) -> bytes:
        return values.astype(np.float32).tobytes()

    def _deliver(self) -> None:
        trace, gathers = self._trace, os.path.getsize(self.partial) // self._slot
        keys = trace.keys | ({trace.counted_by: gathers} if trace.counted_by else {})
        last = 1 + max([2, *(i for i in range(2, MOST_AXES) if keys.get(f"n{i}", 1) != 1)])
        section = {"n": self._count, "o": 1, "d": 1, "label": "Input, signal, removed", "unit": ""}
        keys |= {f"{key}{last}": value for key, value in section.items()}
        output = self._output(replace(trace, keys=keys, counted_by=None))
        try:
            output.open()
            for k in range(self._count):
                for i, part in enumerate(self._parts()):
                    values = np.frombuffer(part, np.float32).reshape(self._count, -1)[k]
                    output.write(Gather(k * gathers + i, 0, Axis(1), values, values[:0]), values)
            output.commit()
        except BaseException:
            output.abandon()
            raise


def _cell(value: object) -> str:
    """Return a number as it is plainly written, and text that no spreadsheet takes as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value
    number = float(str(value))
    if math.isnan(number):
        return ""
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else f"{number:.7g}"
