"""Gathers of one size, counted by the higher axes of a dataset."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...base.threads import blocks
from ...formats.dataset import MOST_AXES, ArrayDataset, Dataset, Records, check_size
from ...formats.remembered import Remembered, file_mark
from ...formats.source import Keys, Product
from ...formats.titles import METRES
from ...geometry import Axis, Gather
from ..inputs import Inputs
from .base import Line, extremes
from .chunks import gather_marks, offsets_of_these_panels


class Cube(Line):
    """A cube is a line whose gathers are all of one size.

    Offsets come from offset=, from axis 2, from nx= ox= dx=, or from the panel, in that order.
    `panels` is the length of a panel's axis 3, if it has one before the gathers.
    """

    count: int

    def __init__(self, inputs: Inputs, panels: int) -> None:
        source, options, remembered = inputs.source, inputs.options, inputs.remembered
        super().__init__(source)
        self.adj = options.task.adj
        if panels > 1 and source.shape[2] != panels:
            raise RadonError(
                f"the panel should have n3={panels}, not {source.shape[2]}; "
                "panels with an axis 3 must be joined on axis 4"
            )
        self.y_axis = self._y_axis(inputs)
        has_third = panels > 1 or options.panel.is_3d or options.panel.has_apexes
        self.record_axes = 3 if (self.y_axis if self.adj else has_third) else 2
        self.gather_axis = self.record_axes + 1
        self.count = math.prod(source.shape[self.record_axes :])
        self.file = self._offset_file(inputs)
        self.axis = source.axis(2) if self.adj else self._output_axis(inputs)
        text = source.string if self.adj else remembered.text
        self.label, self.axis_unit = text("label2"), text("unit2")
        self.fold = self.axis.n * (self.y_axis.n if self.y_axis else 1)
        inputs.budget.require(8 * self.fold * self.time.n, "use fewer or shorter traces")
        along_x = self.file or ArrayDataset("axis 2", self.axis.values)
        self.offsets = Records(along_x, self.axis.n, self.count, "one a trace")
        self._staggered = self._cdp_type(inputs)
        self.is_uniform = self.offsets.shared is not None and self._staggered == 1
        if not self.adj:
            self._name_new_axis(inputs)
        self.traces, self.offsets_from_axis = self.count * self.fold, self.file is None
        self.offset_unit = None if self.file else self.axis_unit
        self.weights = inputs.weights
        if self.weights:
            check_size(self.weights, self.fold, self.count, "one a trace")

    @cached_property
    def extent(self) -> ndarray:
        first = np.resize(self.offsets.take(0, 1)[0], self.fold)
        found = extremes(first)
        for part in [] if self.is_uniform else blocks(self.count, max(1, 2**20 // self.fold)):
            more = self.offsets.take(part.start, part.stop - part.start)
            found = extremes(np.append(found, extremes(more.ravel())))
        return np.append(first, found).astype(np.float64)

    def gathers(self, numbers: Iterable[int] | None, dtype: type) -> Iterator[Gather]:
        source, length = self.source, self.source.size // self.count
        for number in range(self.count) if numbers is None else numbers:
            samples = source.read(number * length, length).reshape(-1, self.time.n)
            missing = source.missing(number * length, length)
            yield Gather(
                number,
                number * self.fold,
                self.time,
                self.checked(samples, number, dtype),
                np.resize(self.offsets.take(number, 1)[0], self.fold) + self._stagger(number),
                self.weights_of(number * self.fold, self.fold),
                None if missing is None else missing.reshape(samples.shape),
                key=(number + 1.0,),
                y=None if self.y_axis is None else np.repeat(self.y_axis.values, self.axis.n),
            )

    def gather_product(self, time: Axis) -> Product:
        keys: Keys = {} if time == self.time else {"n1": time.n, "o1": time.o}
        if not self.adj:
            keys |= {"n2": self.axis.n, "o2": self.axis.o, "d2": self.axis.d}
            keys |= {"label2": self.label, "unit2": self.axis_unit}
        if self.y_axis is None:
            return self.product((self.fold, time.n), keys)
        if not self.adj:
            keys |= {"n3": self.y_axis.n, "o3": self.y_axis.o, "d3": self.y_axis.d}
            keys |= {"label3": self.y_names[0], "unit3": self.y_names[1]}
        return self.product((self.y_axis.n, self.axis.n, time.n), keys)

    def product(self, shape: tuple[int, ...], keys: Keys) -> Product:
        """Return a result's description, in which the axes that count gathers follow `shape`."""
        source, shift = self.source, len(shape) + 1 - self.gather_axis
        if shift > 0 and source.shape[-1] > 1:
            raise RadonError(f"the result would need more than {MOST_AXES} axes")
        moved = _moved_axes(source, len(shape) + 1, shift) if shift else {}
        if source.string("radon_format"):
            moved["radon_format"] = 0
        return Product(shape, moved | keys)

    def to_remember(self) -> Keys:
        axis = {"nx": self.axis.n, "ox": self.axis.o, "dx": self.axis.d}
        names = {"label2": self.label, "unit2": self.axis_unit}
        keys = axis | names | {"offset": file_mark(self.file)}
        if y := self.y_axis:
            keys |= {"ny": y.n, "oy": y.o, "dy": y.d}
            keys |= {"label3": self.y_names[0], "unit3": self.y_names[1]}
        return keys | (gather_marks(self.source, self.file, self.gather_axis) if self.file else {})

    def _cdp_type(self, inputs: Inputs) -> int:
        """Return sfnmo's CDPtype: so many gathers in turn interleave the offsets of axis 2."""
        task, source = inputs.options.task, inputs.source
        if self.file or not self.adj:
            return 1
        raw, usual, step = inputs.options.raw, 1, source.number("d3", 1.0)
        # As in sfnmo, the steps of offset and midpoint imply it. A plain d3=1 only counts gathers.
        is_spacing = step != 1 or (source.string("unit3") or "").lower() in METRES
        if (
            raw.vnmo is not None
            and task.result != "model"
            and is_spacing
            and step
            and not self.y_axis
        ):
            usual = int(0.5 + self.axis.d / step / (1 if raw.half else 2))
        count = raw.CDPtype or max(1, int(source.number("CDPtype", usual)))
        if count > 1 and task.result == "model":
            if inputs.options.raw.vnmo is not None:
                raise RadonError(
                    f"CDPtype={count} staggers the offsets, which a panel cannot remember; "
                    "give each gather's with offset="
                )
            return 1
        return count if inputs.options.program.method_class.needs_units else 1

    def _stagger(self, number: int) -> np.float64:
        return np.float64(self.axis.d * (number % self._staggered) / self._staggered)

    def _offset_file(self, inputs: Inputs) -> Dataset | None:
        """Return offset=, or the file that a panel remembers unless new traces are asked for."""
        given = inputs.given_file("offset", inputs.options.line.offset)
        if given or self.adj or {"ox", "dx"} & inputs.options.given:
            return given
        remembered = inputs.remembered.file("offset", inputs.opener)
        return remembered and offsets_of_these_panels(remembered, inputs, self.gather_axis)

    def _y_axis(self, inputs: Inputs) -> Axis | None:
        """Return the y axis of a 3-D gather that has no yoffset=."""
        options, remembered, given = inputs.options, inputs.remembered, inputs.options.line
        from_file = remembered.text("yoffset") and not {"oy", "dy"} & options.given
        if not options.panel.is_3d or given.yoffset is not None or from_file:
            return None
        text = inputs.source.string if self.adj else remembered.text
        self.y_names = text("label3"), text("unit3")
        if self.adj:
            if not inputs.source.string("d3"):
                raise RadonError("a second p axis needs the traces' y: an axis 3, or yoffset=")
            return inputs.source.axis(3)
        return _new_axis("y", (given.ny, given.oy, given.dy), remembered, "yoffset")

    def _output_axis(self, inputs: Inputs) -> Axis:
        given, remembered = inputs.options.line, inputs.remembered
        nx, ox, dx = inputs.fallback_axis
        nx, ox, dx = given.nx or nx, ox if given.ox is None else given.ox, given.dx or dx
        if self.file is not None:
            is_given = "offset" in inputs.options.given
            count = given.nx or (
                self._traces_in(self.file, inputs) if is_given else int(remembered.number("nx"))
            )
            return Axis(count, remembered.number("ox", 0.0), remembered.number("dx", 1.0))
        return _new_axis("x", (nx, ox, dx), remembered, "offset")

    def _traces_in(self, file: Dataset, inputs: Inputs) -> int:
        sizes = [n for n in file.shape if n > 1] or [1]
        # Header tools give the offsets of a whole line as one list.
        if len(sizes) == 1 and inputs.remembered.text("offset"):
            nx = int(inputs.remembered.number("nx"))
            return nx if file.size == nx * self.count else sizes[0]
        return sizes[0]

    def _name_new_axis(self, inputs: Inputs) -> None:
        """Give the traces that adj=n makes an axis of offsets if they are even, or else a count."""
        from_file = inputs.remembered.text("offset") is not None
        if self.file is None:
            if from_file or not self.label:
                self.label, self.axis_unit = "Offset", None if from_file else self.axis_unit
        elif not (from_file and self.axis.n == inputs.remembered.number("nx")):
            x, unit = self.offsets.take(0, 1)[0], None if from_file else self.axis_unit
            even = Axis(
                self.axis.n, float(x[0]), (float(x[-1]) - float(x[0])) / max(1, self.axis.n - 1)
            )
            regular = even.d and abs(x - even.values).max() < 1e-4 * abs(even.d)
            if regular and self.is_uniform:
                self.axis, self.label, self.axis_unit = even, "Offset", unit
            else:
                self.axis, self.label, self.axis_unit = Axis(self.axis.n), "Trace", None


def _moved_axes(source: Dataset, first: int, shift: int) -> Keys:
    """Return the keys of the axes from `first` on, which the source has `shift` axes lower."""
    keys: Keys = {}
    for axis in range(first, MOST_AXES + 1):
        for key, default in {"n": 1, "o": 0, "d": 1, "label": None, "unit": None}.items():
            old, new = f"{key}{axis - shift}", f"{key}{axis}"
            if source.string(old) or source.string(new):
                keys[new] = source.string(old) if default is None else source.number(old, default)
    return keys


def _new_axis(
    name: str,
    given: tuple[int | None, float | None, float | None],
    remembered: Remembered,
    file: str,
) -> Axis:
    """Return the axis of the traces to be made.

    What is left out keeps the spread that the panel was made from.
    """
    (count, first, step), names = given, [f"{part}{name}" for part in "nod"]
    if not remembered.text(file) and remembered.text(names[0]):
        old = Axis(int(remembered.number(names[0])), *map(remembered.number, names[1:]))
        first, step = old.o if first is None else first, step or old.d
        count = count or max(1, round((old.values[-1] - first) / step) + 1)
    if count is None or first is None or step is None:
        missing = [
            f"{key}=" for key, v in zip(names, (count, first, step), strict=True) if v is None
        ]
        stale = f", since {remembered.voided_by} has remade it" if remembered.voided_by else ""
        raise RadonError(f"adj=n needs {' '.join(missing)} (or {file}=) for this panel{stale}")
    return Axis(count, first, step)
