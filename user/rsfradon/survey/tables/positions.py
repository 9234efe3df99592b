"""Where a gather's traces lie for its curve: at their offsets, their y, or the user's own g."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np
from numpy import ndarray

from ...base.errors import Message, Name, RadonError
from ...base.threads import blocks
from ...formats.dataset import Dataset
from ...formats.remembered import file_mark
from ...formats.source import Keys
from ...formats.titles import PLACES, title_of
from ...geometry import Gather
from ...options.common import CurveOptions
from ..inputs import Inputs
from ..lines.chunks import gather_marks, offsets_of_these_panels
from ..lines.index import extremes
from ..lines.line import Line, by_trace, with_stand_in_offsets
from .columns import title_for, with_titles

Shape = Callable[[ndarray], ndarray]
NO_Y = Message("a second p axis needs the traces' y: give {yoffset}; or give {offkey:xy}")


class Positions:
    """This gives each gather the positions that its curve needs.

    With curve=table, g takes the place of the offsets, and the curve is a line in it.
    """

    def __init__(self, inputs: Inputs, line: Line) -> None:
        self._inputs, self._line, options = inputs, line, inputs.options
        is_read = options.curve.curve == "table" and not callable(options.curve.moveout)
        self._file = inputs.file("moveout") if is_read else None
        self._function = shape_of_offset(options.curve, self._file, (line.fold, line.traces))
        self._table = None if self._function else self._by_trace("moveout", self._file)
        has_y_axis = "yoffset" not in options.given and {"oy", "dy"} & options.given
        self._y = None if has_y_axis else self._by_trace("yoffset", inputs.file("yoffset"))
        if options.panel.is_3d and not self._y and line.index.y_extent is None:
            raise RadonError(NO_Y)
        self.is_uniform = line.index.is_uniform and all(
            dataset.size == line.fold for dataset in (self._table, self._y) if dataset
        )

    def with_positions(self, gather: Gather) -> Gather:
        """Return the gather with its `y`, and with its `g` where the curve is a table."""
        first, count = gather.first_trace, len(gather.offsets)
        if self._y:
            gather = replace(gather, y=by_trace(self._y, first, count).astype(np.float64))
        if self._table:
            return replace(gather, g=by_trace(self._table, first, count).astype(np.float64))
        if self._function is None:
            return gather
        return replace(
            gather, g=self._function(with_stand_in_offsets(gather.offsets, _is_idle(gather)))
        )

    def extent(self) -> tuple[ndarray, ndarray | None]:
        """Return x and y of one gather, and then of three traces that span the line's."""
        line = self._line
        x = _extent(self._table, line.fold) if self._table else line.extent
        if self._function:
            x = np.append(g := self._function(x[: line.fold]), extremes(g))
        return x, _extent(self._y, line.fold) if self._y else line.index.y_extent

    def to_remember(self) -> Keys:
        keys: Keys = {"moveout": file_mark(self._file), "yoffset": file_mark(self._y)}
        for dataset in (self._table, self._y):
            if dataset and (cube := self._line.cube):
                marks = gather_marks(self._inputs.source, dataset, cube.gather_axis)
                keys |= marks | {"shared": marks["shared"] and keys.get("shared", True)}
        return keys

    def _by_trace(self, name: str, dataset: Dataset | None) -> Dataset | None:
        inputs, line = self._inputs, self._line
        if dataset and name not in inputs.options.given and line.cube:
            if line.fold != inputs.remembered.number("nx") or "offset" in inputs.options.given:
                raise RadonError(Message("new traces need their own {}", Name(name)))
            dataset = offsets_of_these_panels(dataset, inputs, line.cube.gather_axis)
        line.check_size(dataset)
        return dataset


def shape_of_offset(
    curve: CurveOptions, table: Dataset | None, sizes: Collection[int]
) -> Shape | None:
    """Return g as a function of offset, if moveout= is one, or a `table` by offset or by angle.

    A table without titles that has one of these `sizes` holds g for each trace instead.
    """
    if curve.curve != "table" and curve.moveout is not None:
        raise RadonError(Message("{moveout} goes with {curve:table}"))
    if callable(function := curve.moveout):
        return partial(_checked, function)
    if curve.curve == "table" and table is None:
        raise RadonError(Message("{curve:table} needs {moveout}, with one value a trace"))
    if table is None:
        return None
    is_paired = table.shape[0] == 2 < table.size and not table.string("d1")
    if not (
        title_of("offset", table.titles) if table.titles else is_paired and table.size not in sizes
    ):
        return None
    table = with_titles(table, "offset", "moveout")
    x, g = (table.column(title_for(table, one)).astype(np.float64) for one in ("offset", "moveout"))
    places = filter(None, (title_of(one, table.titles) for one in PLACES))
    if (
        any(np.ptp(table.column(one)) for one in places)
        or np.ptp(np.sign(np.diff(x, prepend=x[0]))) > 1
    ):
        raise RadonError(f"{table.name} must hold one curve for the whole line, in order of offset")
    return partial(_interpolated, table.name, np.sort(x), g[np.argsort(x)])


def _checked(function: Shape, offsets: ndarray) -> ndarray:
    g = np.asarray(function(offsets.copy()), np.float64)
    if g.shape != offsets.shape or not np.isfinite(g).all():
        raise RadonError(Message("{moveout} must give one finite number for each offset"))
    return g


def _interpolated(name: str, knots: ndarray, values: ndarray, offsets: ndarray) -> ndarray:
    """Return g at any offsets within its table. One side of a spread serves both."""
    x, slack = offsets if knots[0] < 0 else abs(offsets), 1e-3 * np.ptp(knots)
    if len(beyond := x[(x < knots[0] - slack) | (x > knots[-1] + slack)]):
        raise RadonError(
            f"{name} runs from {knots[0]:g} to {knots[-1]:g}, and a trace lies at {beyond[0]:g}"
        )
    return np.interp(x, knots, values)


def _is_idle(gather: Gather) -> ndarray:
    """Return true for dead traces whose offsets lie outside the live ones', and may be anything."""
    x = gather.offsets
    live = np.delete(x, gather.aside.traces) if gather.aside else x
    return (x < live.min(initial=np.inf)) | (x > live.max(initial=-np.inf))


def _extent(dataset: Dataset, fold: int) -> ndarray:
    first = np.resize(dataset.read_finite(0, min(fold, dataset.size)), fold)
    parts = (dataset.read_finite(p.start, p.stop - p.start) for p in blocks(dataset.size, 2**20))
    found = extremes(np.concatenate([extremes(part) for part in parts]))
    return np.append(first, found).astype(np.float64)
