"""Gathers of one size, counted by the higher axes of a dataset. Their headers are made up."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.errors import Message, Name, RadonError
from ...base.limits import MOST_GATHERS, MOST_TRACES
from ...formats.dataset import ArrayDataset, Dataset, Records
from ...formats.remembered import Remembered, file_mark
from ...formats.source import Keys
from ...formats.titles import METRES, PLACES, first_word, title_of
from ...formats.traces.header_table import Headers
from ...geometry import Axis
from ..inputs import Inputs
from .chunks import gather_marks, offsets_of_these_panels
from .cutter import Cutter, Record
from .index import Index


class CubeCutter(Cutter):
    """Offsets come from offset=, from axis 2, from nx= ox= dx=, or from the panel, in that order.

    `axis` is that of a gather's traces, and `y_axis` the second one of a 3-D gather, if it has
    any. `gather_axis` is the number of the input's first axis that counts gathers.
    """

    def __init__(self, inputs: Inputs) -> None:
        source, options, planes = inputs.source, inputs.options, inputs.panel_planes
        super().__init__(source)
        self.adj = options.task.adj
        if planes > 1 and source.shape[2] != planes:
            raise RadonError(
                f"the panel should have n3={planes}, not {source.shape[2]}; "
                "panels with an axis 3 must be joined on axis 4"
            )
        self.y_axis = self._y_axis(inputs)
        has_third = planes > 1 or options.panel.is_3d or options.panel.has_apexes
        self.gather_axis = 4 if (self.y_axis if self.adj else has_third) else 3
        self.count = math.prod(source.shape[self.gather_axis - 1 :])
        if self.count > MOST_GATHERS:
            sizes = enumerate(source.shape[self.gather_axis - 1 :], self.gather_axis)
            named = " ".join(f"n{i}={n}" for i, n in sizes if n > 1)
            raise RadonError(f"{named} in {source.name}: a run may have {MOST_GATHERS:,} gathers")
        self.file = self._offset_file(inputs)
        self.axis = source.axis(2) if self.adj else self._output_axis(inputs)
        text = source.string if self.adj else inputs.remembered.text
        self.label, self.axis_unit = text("label2"), text("unit2")
        self.y_names = text("label3"), text("unit3")
        self.fold = self.axis.n * (self.y_axis.n if self.y_axis else 1)
        count = f"n2={self.axis.n} in {source.name}" if self.adj else Message("{nx}{}", self.axis.n)
        if self.fold > MOST_TRACES:
            raise RadonError(Message("{}: a gather may have {:,} traces", count, MOST_TRACES))
        inputs.budget.require(8 * self.fold * self.time.n, Message("check {}", count))
        along_x = self.file or ArrayDataset("axis 2", self.axis.values)
        self.offsets = Records(along_x, self.axis.n, self.count, "one a trace")
        self._staggered = self._cdp_type(inputs)
        self.is_uniform = self.offsets.shared is not None and self._staggered == 1
        if not self.adj:
            self._name_new_axis(inputs)
        self.place_names = ["iline", "xline"] if source.shape[self.gather_axis] > 1 else ["cdp"]
        # For each header that says where a gather lies: its axis, and the gathers in one step.
        labels = [source.string(f"label{self.gather_axis + i}") or "" for i in (0, 1)]
        names = [*PLACES, *(first_word(title_of(name, labels) or name) for name in PLACES)]
        axes = {name: self._axis_of(name) for name in names}
        self._places = {
            name: (source.axis(i), math.prod(source.shape[self.gather_axis - 1 : i - 1]))
            for name, i in axes.items()
        }

    def records(self, with_samples: bool) -> Iterator[Record]:
        """Where all gathers share their offsets, the first stands for the rest: see `completed`."""
        numbers = range(self.count if self.offsets.shared is None else 1)
        return (self.record(number, 0, 0, with_samples) for number in numbers)

    def completed(self, index: Index) -> Index:
        starts, keys = self.fold * np.arange(self.count + 1), 1.0 + np.arange(self.count)[:, None]
        return index._replace(
            starts=starts,
            positions=starts,
            keys=keys,
            is_uniform=self.is_uniform,
            fullest=self.count // 2,
        )

    def record(self, number: int, start: int, stop: int, with_samples: bool) -> Record:
        source, size = self.source, self.source.size // self.count
        stagger = np.float64(self.axis.d * (number % self._staggered) / self._staggered)
        columns: dict[str, Any] = {
            name: axis.o + axis.d * (number // stride % axis.n)
            for name, (axis, stride) in self._places.items()
        }
        columns |= {"gather": number + 1, "row": number // source.shape[self.gather_axis - 1]}
        columns["offset"] = np.resize(self.offsets.take(number, 1)[0], self.fold) + stagger
        if self.y_axis:
            columns["y"] = np.repeat(self.y_axis.values, self.axis.n)
        headers = Headers.made_up(self.fold, columns, None if self.file else self.axis_unit)
        samples = source.read(number * size, size) if with_samples else None
        return Record(start, stop, headers, samples, source.missing(number * size, size))

    @property
    def trace_keys(self) -> Keys:
        """The header keys of a gather's axis 2, and in 3-D of its axis 3."""
        x, y = self.axis, self.y_axis
        keys: Keys = {
            "n2": x.n,
            "o2": x.o,
            "d2": x.d,
            "label2": self.label,
            "unit2": self.axis_unit,
        }
        label, unit = self.y_names
        return keys | (
            {"n3": y.n, "o3": y.o, "d3": y.d, "label3": label, "unit3": unit} if y else {}
        )

    def to_remember(self, fold: int, count: int | None, has_delays: bool) -> Keys:
        names = {"n2": "nx", "o2": "ox", "d2": "dx", "n3": "ny", "o3": "oy", "d3": "dy"}
        keys = {names.get(name, name): value for name, value in self.trace_keys.items()}
        keys["offset"] = file_mark(self.file)
        return keys | (gather_marks(self.source, self.file, self.gather_axis) if self.file else {})

    def _axis_of(self, header: str) -> int:
        """Return the axis that counts this. Crosslines run fastest, unless the labels differ."""
        axes = self.gather_axis, self.gather_axis + 1
        labels = [self.source.string(f"label{axis}") or "" for axis in axes]
        labelled = [i for i, label in zip(axes, labels, strict=True) if title_of(header, [label])]
        is_swapped = title_of("iline", labels[:1]) is not None
        return labelled[0] if labelled else axes[header == ("xline" if is_swapped else "iline")]

    def _cdp_type(self, inputs: Inputs) -> int:
        """Return sfnmo's CDPtype: the number of gathers over which the offsets interleave."""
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
                    Message(
                        "{CDPtype}{} staggers the offsets, which a panel cannot remember; "
                        "give each gather's with {offset}",
                        count,
                    )
                )
            return 1
        return count if inputs.options.program.method_class.needs_units else 1

    def _offset_file(self, inputs: Inputs) -> Dataset | None:
        """Return offset=, or the file that a panel remembers unless new traces are asked for."""
        given = inputs.options.given
        if "offset" in given or self.adj:
            return inputs.file("offset")
        remembered = None if {"ox", "dx"} & given else inputs.file("offset")
        return remembered and offsets_of_these_panels(remembered, inputs, self.gather_axis)

    def _y_axis(self, inputs: Inputs) -> Axis | None:
        """Return the y axis of a 3-D gather that has no yoffset=."""
        options, remembered, given = inputs.options, inputs.remembered, inputs.options.line
        from_file = remembered.text("yoffset") and not {"oy", "dy"} & options.given
        if not options.panel.is_3d or given.yoffset is not None or from_file:
            return None
        if self.adj:
            if not inputs.source.string("d3"):
                raise RadonError(
                    Message("a second p axis needs the traces' y: an axis 3, or {yoffset}")
                )
            return inputs.source.axis(3)
        return _new_axis("y", (given.ny, given.oy, given.dy), remembered, "yoffset")

    def _output_axis(self, inputs: Inputs) -> Axis:
        given, remembered = inputs.options.line, inputs.remembered
        if self.file is not None:
            is_given = "offset" in inputs.options.given
            count = given.nx if "nx" in inputs.options.given else None
            count = count or (
                self._traces_in(self.file, inputs) if is_given else int(remembered.number("nx"))
            )
            return Axis(count, remembered.number("ox", 0.0), remembered.number("dx", 1.0))
        return _new_axis("x", (given.nx, given.ox, given.dx), remembered, "offset")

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
        pairs = zip(names, (count, first, step), strict=True)
        missing = Message(" ".join(f"{{{name}}}" for name, value in pairs if value is None))
        stale = f", since {remembered.voided_by} has remade it" if remembered.voided_by else ""
        raise RadonError(
            Message("{adj:n} needs {} (or {}) for this panel{}", missing, Name(file), stale)
        )
    return Axis(count, first, step)
