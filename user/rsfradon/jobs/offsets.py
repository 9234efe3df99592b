"""Where the traces of each gather lie, and what the gather's axis 2 is called."""

from functools import cached_property

import numpy as np
from numpy import ndarray

from ..dataset import ArrayDataset, Dataset, Records
from ..errors import RadonError
from ..geometry import Axis
from ..memory import Budget
from ..settings import Settings
from ..threads import blocks
from .remembered import Keys, Opener, Remembered, file_mark


class Offsets:
    """From offset=, else from axis 2 of a gather, else from nx= ox= dx= or the panel."""

    def __init__(
        self,
        settings: Settings,
        source: Dataset,
        gathers: int,
        past: Remembered,
        opener: Opener,
        budget: Budget,
    ) -> None:
        self.gathers = gathers
        self.file = None if settings.offset is None else opener("offset", settings.offset)
        if settings.adj:
            self.axis = source.axis(2)
            self.label, self.axis_unit = source.string("label2"), source.string("unit2")
        else:
            if self.file is None and not {"ox", "dx"} & settings.given.keys():
                self.file = past.file("offset", opener)
            self.label, self.axis_unit = past.text("label2"), past.text("unit2")
            self.axis = self._output_axis(settings, past)
        budget.require(8 * self.axis.n * source.shape[0], "use fewer or shorter traces")
        self.records = Records(
            self.file or ArrayDataset("axis 2", self.axis.values),
            self.axis.n,
            gathers,
            "one a trace",
        )
        if not settings.adj:
            self._name_new_axis(past)

    @property
    def count(self) -> int:
        return self.axis.n

    @property
    def unit(self) -> str | None:
        return None if self.file else self.axis_unit

    def take(self, first: int, count: int) -> ndarray:
        return self.records.take(first, count).astype(np.float64)

    @cached_property
    def outline(self) -> ndarray:
        """The first gather's offsets, then the line's extremes, signed and unsigned."""
        first = self.take(0, 1)[0]
        extremes = _extremes(first)
        if self.records.shared is None:
            for part in blocks(self.gathers, max(1, 2**20 // self.count)):
                more = self.take(part.start, part.stop - part.start)
                extremes = _extremes(np.append(extremes, _extremes(more.ravel())))
        return np.append(first, extremes)

    def axis_keys(self) -> Keys:
        axis = self.axis
        return {
            "n2": axis.n,
            "o2": axis.o,
            "d2": axis.d,
            "label2": self.label,
            "unit2": self.axis_unit,
        }

    def to_remember(self) -> Keys:
        axis = {"nx": self.axis.n, "ox": self.axis.o, "dx": self.axis.d}
        names = {"label2": self.label, "unit2": self.axis_unit}
        return axis | names | {"offset": file_mark(self.file)}

    def _output_axis(self, settings: Settings, past: Remembered) -> Axis:
        nx, ox, dx = settings.nx, settings.ox, settings.dx
        if self.file is not None:
            count = settings.given.get("nx") or self._traces_in_file(self.file, past)
            return Axis(count, past.number("ox", 0.0), past.number("dx", 1.0))
        if not past.text("offset") and past.text("nx"):
            # Whatever is left out keeps the spread that the panel was made from.
            old = Axis(int(past.number("nx")), past.number("ox"), past.number("dx"))
            ox, dx = old.o if ox is None else ox, dx or old.d
            nx = nx or max(1, round((old.values[-1] - ox) / dx) + 1)
        if missing := [f"{key}=" for key, v in {"nx": nx, "ox": ox, "dx": dx}.items() if v is None]:
            raise RadonError(f"adj=n needs {' '.join(missing)} (or offset=) for this panel")
        return Axis(nx, ox, dx)

    def _traces_in_file(self, file: Dataset, past: Remembered) -> int:
        sizes = [n for n in file.shape if n > 1] or [1]
        # Header tools give the offsets of a whole line as one list.
        if len(sizes) == 1 and past.text("offset"):
            nx = int(past.number("nx"))
            return nx if file.size == nx * self.gathers else sizes[0]
        return sizes[0]

    def _name_new_axis(self, past: Remembered) -> None:
        from_file = past.text("offset") is not None
        if self.file is None:
            if from_file or not self.label:
                self.label, self.axis_unit = "Offset", None if from_file else self.axis_unit
        elif not (from_file and self.count == past.number("nx")):
            x, unit = self.take(0, 1)[0], None if from_file else self.axis_unit
            even = Axis(self.count, float(x[0]), float(x[-1] - x[0]) / max(1, self.count - 1))
            regular = even.d and abs(x - even.values).max() < 1e-4 * abs(even.d)
            if regular and self.records.shared is not None:
                self.axis, self.label, self.axis_unit = even, "Offset", unit
            else:
                self.axis, self.label, self.axis_unit = Axis(self.count), "Trace", None


def _extremes(x: ndarray) -> ndarray:
    return np.array([x.min(), x.max(), x[abs(x).argmin()]])
