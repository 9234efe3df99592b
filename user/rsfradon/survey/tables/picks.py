"""Values that were picked on some gathers, by time or by offset, and hold for the whole line."""

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.dataset import ArrayDataset, Dataset, Records
from ...formats.titles import first_word, says_milliseconds, title_of
from ...geometry import Axis, Function, Gather
from ..lines.base import Line
from ..units import seconds_per_unit


class Picks:
    """Picks give a function for each gather of a line.

    `knots` and `values` are all, or the first one's.
    """

    def __init__(self, function: Function) -> None:
        self._function, self.knots, self.values = function, function.knots, function.values

    def of(self, gather: Gather) -> Function:
        return self._function


class PicksByGather(Picks):
    """These picks come from a file that holds one record for all gathers, or one for each."""

    def __init__(self, dataset: Dataset, knots: ndarray, line: Line, what: str) -> None:
        self._records, self.knots = Records(dataset, len(knots), line.count, what), knots
        self.values = self._records.take(0, 1)[0]

    def of(self, gather: Gather) -> Function:
        return Function(self.knots, self._records.take(gather.number, 1)[0].astype(np.float64))


class PicksByCdp(Picks):
    """These picks come from a table with a column of cdps, and are interpolated between those."""

    def __init__(self, table: Dataset, knots: ndarray, values: ndarray, line: Line) -> None:
        title = title_of("cdp", table.titles)
        assert title is not None
        cdps, self._header = table.column(title), first_word(title)
        self._cdps, self._line, self.knots, self.values = np.unique(cdps), line, knots, values
        self._functions = [
            _sorted(knots[cdps == cdp], values[cdps == cdp], f"{table.name} at {title} {cdp:.12g}")
            for cdp in self._cdps
        ]
        first, last = line.places(self._header)
        if len(self._cdps) > 1 and (last < cdps.min() or cdps.max() < first):
            text = "%s has picks from %s %.12g to %.12g, but the line runs from %.12g to %.12g"
            log.warning(text, table.name, title, cdps.min(), cdps.max(), first, last)

    def of(self, gather: Gather) -> Function:
        cdp = self._line.place(gather, self._header)
        index, share = divmod(float(np.interp(cdp, self._cdps, np.arange(len(self._cdps)))), 1)
        before, after = self._functions[int(index)], self._functions[int(index) + (share > 0)]
        knots = np.union1d(before.knots, after.knots)
        return Function(knots, (1 - share) * before.at(knots) + share * after.at(knots))


def start_times(dataset: Dataset, line: Line) -> Picks:
    """Return tstart=, as constant functions: one for all gathers, one for each, or some by cdp."""
    title = title_of("tstart", dataset.titles)
    if title is None:
        return PicksByGather(dataset, np.zeros(1), line, "one time")
    times = column_of(dataset, title, line)
    if title_of("cdp", dataset.titles):
        return PicksByCdp(dataset, 0 * times, times, line)
    return PicksByGather(ArrayDataset(dataset.name, times), np.zeros(1), line, "one time")


def velocities(dataset: Dataset, line: Line, time: Axis) -> Picks:
    """Return velocities by time: from a table of picks, or from a trace for each gather."""
    has_axis = bool(dataset.string("d1"))
    if dataset.size == 1:
        picks = Picks(Function(np.zeros(1), dataset.read_finite(0, 1).astype(np.float64)))
    elif not has_axis and (len(dataset.titles) > 1 or dataset.shape[0] in {2, 3} - {time.n}):
        picks = from_table(dataset, "time", "velocity", line)
    elif has_axis or dataset.shape[0] == time.n:
        times = (dataset.axis(1) if has_axis else time).values
        picks = PicksByGather(dataset, times, line, "velocities by time")
    else:
        raise RadonError(f"{dataset.name} needs the times of its velocities: give them a column")
    if picks.values.min() <= 0:
        raise RadonError(f"{dataset.name} holds a velocity that is not above zero")
    return picks


def from_table(table: Dataset, argument: str, quantity: str, line: Line) -> Picks:
    """Return a quantity by time or by offset. Untitled columns are [cdp,] argument, quantity."""
    if not any(title_of(name, table.titles) for name in ("cdp", argument, quantity)):
        rows = table.read_finite(0, table.size).reshape(-1, table.shape[0])
        if rows.shape[1] in (2, 3):
            table = ArrayDataset(table.name, rows)
            table.titles = ["cdp", argument, quantity][-rows.shape[1] :]
    knots, values = (column_of(table, _title(table, name), line) for name in (argument, quantity))
    if title_of("cdp", table.titles):
        return PicksByCdp(table, knots, values, line)
    if (np.diff(knots) <= 0).any() and (np.diff(knots) >= 0).any():
        raise RadonError(f"the {argument}s of {table.name} must increase")
    return Picks(_sorted(knots, values, table.name))


def _title(table: Dataset, quantity: str) -> str:
    """Return the title of a quantity's column: by its name, or as the only one left."""
    known = {title_of(name, table.titles) for name in ("cdp", "time", "velocity", "offset", "mute")}
    others = [title for title in table.titles if title not in known]
    title = title_of(quantity, table.titles) or (others[0] if len(others) == 1 else None)
    if title is None:
        raise RadonError(f"{table.name} has no column named {quantity}")
    return title


def column_of(table: Dataset, title: str, line: Line) -> ndarray:
    """Return a column. Times that are titled as milliseconds get the unit of the time axis."""
    scale = 1e-3 / seconds_per_unit(line.source) if says_milliseconds(title) else 1
    return table.column(title).astype(np.float64) * scale


def _sorted(knots: ndarray, values: ndarray, where: str) -> Function:
    order = np.argsort(knots)
    knots, values = knots[order], values[order]
    if ((np.diff(knots) == 0) & (np.diff(values) != 0)).any():
        raise RadonError(f"{where} has two different picks at one place")
    return Function(knots, values)
