"""Where a gather's traces lie for its curve: at their offsets, their y, or the user's own g."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...base.threads import blocks
from ...formats.dataset import Dataset
from ...formats.remembered import file_mark
from ...formats.source import Keys
from ...formats.titles import title_of
from ...geometry import Gather
from ..inputs import Inputs
from ..lines.base import Line, by_trace, extremes, placed
from ..lines.chunks import gather_marks, offsets_of_these_panels
from .columns import from_table
from .picks import Picks


class Positions:
    """This gives each gather the positions that its curve needs.

    With curve=table, g takes the place of the offsets, and the curve is a line in it.
    """

    def __init__(self, inputs: Inputs, line: Line) -> None:
        self._inputs, self._line, options = inputs, line, inputs.options
        given = options.curve.moveout
        self._function: Callable[[ndarray], ndarray] | None = given if callable(given) else None
        self._table: Dataset | None = None
        self._file: Dataset | None = None
        if options.curve.curve != "table":
            if options.curve.moveout is not None:
                raise RadonError("moveout= goes with curve=table")
        elif self._function is None:
            self._file = inputs.file("moveout", options.curve.moveout)
            if self._file and _is_by_offset(self._file, line):
                self._function = _ByOffset(self._file, line)
            elif self._file:
                self._table = self._by_trace("moveout", options.curve.moveout, self._file)
            else:
                raise RadonError("curve=table needs moveout=, with one value a trace")
        self._y = self._by_trace("yoffset", options.line.yoffset)
        if options.panel.is_3d and not (self._y or line.y_axis or line.y_extent is not None):
            raise RadonError("a second p axis needs the traces' y: give yoffset=, or offkey=xy")
        self.is_uniform = line.is_uniform and all(
            dataset.size == line.fold for dataset in (self._table, self._y) if dataset
        )

    def placed(self, gather: Gather) -> Gather:
        """Return the gather with its `y`, and with its `g` where the curve is a table."""
        first, count = gather.first_trace, len(gather.offsets)
        if self._y:
            gather = replace(gather, y=by_trace(self._y, first, count).astype(np.float64))
        if self._table:
            return replace(gather, g=by_trace(self._table, first, count).astype(np.float64))
        if self._function is None:
            return gather
        return replace(gather, g=self._called(placed(gather.offsets, _is_idle(gather))))

    def extent(self) -> tuple[ndarray, ndarray | None]:
        """Return x and y of one gather, and then of three traces that span the line's."""
        line, x, y = self._line, self._line.extent, self._line.y_extent
        if self._table:
            x = _extent(self._table, len(x) - 3)
        elif self._function:
            g = self._called(x[:-3])
            x = np.append(g, extremes(g))
        if self._y:
            y = _extent(self._y, len(x) - 3)
        elif line.y_axis:
            y = np.repeat(line.y_axis.values, line.fold // line.y_axis.n)
            y = np.append(y, extremes(y))
        return x, y

    def to_remember(self) -> Keys:
        keys: Keys = {"moveout": file_mark(self._file), "yoffset": file_mark(self._y)}
        for dataset in (self._table, self._y):
            if dataset and self._line.gather_axis:
                marks = gather_marks(self._inputs.source, dataset, self._line.gather_axis)
                keys |= marks | {"shared": marks["shared"] and keys.get("shared", True)}
        return keys

    def _by_trace(self, name: str, value: object, opened: Dataset | None = None) -> Dataset | None:
        inputs, line = self._inputs, self._line
        if name == "yoffset" and value is None and {"oy", "dy"} & inputs.options.given:
            return None
        dataset = opened or inputs.file(name, value)
        if dataset and value is None and line.gather_axis:
            if line.fold != inputs.remembered.number("nx") or "offset" in inputs.options.given:
                raise RadonError(f"new traces need their own {name}=")
            dataset = offsets_of_these_panels(dataset, inputs, line.gather_axis)
        if dataset and line.count and line.traces and dataset.size not in (line.fold, line.traces):
            raise RadonError(
                f"{dataset.name} holds {dataset.size} values; expected {line.fold}, one a trace"
            )
        return dataset

    def _called(self, offsets: ndarray) -> ndarray:
        assert self._function is not None
        g = np.asarray(self._function(offsets.copy()), np.float64)
        if g.shape != offsets.shape or not np.isfinite(g).all():
            raise RadonError("moveout= must give one finite number for each offset")
        return g


def _is_idle(gather: Gather) -> ndarray:
    """Return true for dead traces whose offsets lie outside the live ones', and may be anything."""
    live = np.delete(gather.offsets, gather.aside.traces) if gather.aside else gather.offsets
    return (gather.offsets < live.min(initial=np.inf)) | (
        gather.offsets > live.max(initial=-np.inf)
    )


def _is_by_offset(table: Dataset, line: Line) -> bool:
    """Say whether moveout= gives g at some offsets or angles, and not for each trace."""
    if table.titles:
        return bool(title_of("offset", table.titles))
    return (
        table.shape[0] == 2 < table.size
        and not table.string("d1")
        and table.size not in (line.fold, line.traces)
    )


class _ByOffset:
    """Calling this gives g at any offsets within its table. One side of a spread serves both."""

    def __init__(self, table: Dataset, line: Line) -> None:
        self._name, self._picks = table.name, from_table(table, "offset", "moveout", line)
        if type(self._picks) is not Picks:
            raise RadonError(f"{table.name} must hold one curve for the whole line")

    def __call__(self, offsets: ndarray) -> ndarray:
        knots, values = self._picks.knots, self._picks.values
        x, slack = offsets if knots[0] < 0 else abs(offsets), 1e-3 * np.ptp(knots)
        if len(beyond := x[(x < knots[0] - slack) | (x > knots[-1] + slack)]):
            raise RadonError(
                f"{self._name} runs from {knots[0]:g} to {knots[-1]:g}, "
                f"and a trace lies at {beyond[0]:g}"
            )
        return np.interp(x, knots, values)


def _extent(dataset: Dataset, fold: int) -> ndarray:
    first = np.resize(dataset.read_finite(0, min(fold, dataset.size)), fold)
    parts = (
        dataset.read_finite(part.start, part.stop - part.start)
        for part in blocks(dataset.size, 2**20)
    )
    return np.append(first, extremes(np.concatenate([extremes(part) for part in parts]))).astype(
        np.float64
    )
