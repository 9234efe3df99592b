"""The one reader of tables: which column holds what, and in which unit."""

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import ArrayDataset, Dataset
from ...formats.titles import PLACES, first_word, known_titles, seconds_in, title_of
from ..lines.base import Line
from ..units import seconds_per_unit
from .picks import Picks, PicksByGather, picks_of_rows

# Times that reach this multiple of the record's end are not in its unit. No record lasts the first
# of these seconds, and no table of ms ends before the second: between them, neither can be told.
_FAR_BEYOND, _LONGEST_SECONDS, _SHORTEST_MS = 10, 30.0, 100.0


def titled(table: Dataset, argument: str, quantity: str) -> Dataset:
    """Return the table with titles. Without any, its columns are the place, argument, quantity."""
    width = table.shape[0]
    if any(title_of(name, table.titles) for name in (*PLACES, argument, quantity)):
        return table
    if width not in (2, 3, 4):
        return table
    rows = ArrayDataset(table.name, table.read_finite(0, table.size).reshape(-1, width))
    rows.titles = [*([], ["cdp"], ["iline", "xline"])[width - 2], argument, quantity]
    return rows


def from_table(table: Dataset, argument: str, quantity: str, line: Line) -> Picks:
    """Return a quantity by time or by offset, and by place. Velocities keep their own unit."""
    table = titled(table, argument, quantity)
    title, places = title_for(table, quantity), places_in(table, line)
    if quantity in ("velocity", "moveout"):
        values = table.column(title).astype(np.float64)
    else:
        values = times_in(table, title, line, may_guess=quantity == "mute")
    if quantity in ("pcut", "plow") and len(table.titles) == len(places) + 1:
        return picks_of_rows(table.name, places, 0 * values, values, line)
    along = title_for(table, argument)
    knots = times_in(table, along, line) if argument == "time" else table.column(along).astype("f8")
    if not places and (np.diff(knots) <= 0).any() and (np.diff(knots) >= 0).any():
        raise RadonError(
            f"the {argument}s of {table.name} must increase; if it holds several functions, "
            "title the column that tells them apart cdp, or two iline and xline"
        )
    return picks_of_rows(table.name, places, knots, values, line)


def one_time_each(dataset: Dataset, quantity: str, line: Line) -> Picks:
    """Return constant functions: of one time for all gathers, one for each, or some by place."""
    title = title_of(quantity, dataset.titles)
    if title is None:
        return PicksByGather(dataset, np.zeros(1), line, "one time")
    times = times_in(dataset, title, line)
    if places := places_in(dataset, line):
        return picks_of_rows(dataset.name, places, 0 * times, times, line)
    return PicksByGather(ArrayDataset(dataset.name, times), np.zeros(1), line, "one time")


def places_in(table: Dataset, line: Line) -> dict[str, ndarray]:
    """Return the columns that say where each row lies, by the names of their headers."""
    inline, crossline, cdp = (title_of(name, table.titles) for name in PLACES)
    if cdp and not (inline and crossline and line.places("iline") != (0, 0)):
        # In 3-D, some programs count the cdps of each inline.
        titles = {"iline": inline if not crossline else None, first_word(cdp): cdp}
    else:
        titles = {"iline": inline, "xline": crossline}
    return {name: table.column(title).astype("f8") for name, title in titles.items() if title}


def title_for(table: Dataset, quantity: str) -> str:
    """Return the title of a quantity's column: by its name, or as the only one left."""
    others = [title for title in table.titles if title not in known_titles(list(table.titles))]
    title = title_of(quantity, table.titles) or (others[0] if len(others) == 1 else None)
    if title is None:
        raise RadonError(f"{table.name} has no column named {quantity}")
    return title


def times_in(table: Dataset, title: str, line: Line, may_guess: bool = True) -> ndarray:
    """Return a column in the unit of the time axis."""
    values = table.column(title).astype(np.float64)
    is_depth = (line.source.string("label1") or "").lower().startswith("depth")
    if (seconds := seconds_in(title)) and not is_depth:
        return values * seconds / seconds_per_unit(line.source)
    return in_axis_unit(values, table.name, line) if may_guess else values


def in_axis_unit(times: ndarray, name: str, line: Line) -> ndarray:
    """Return times that name no unit. They are in the axis's, unless they can only be in ms."""
    latest = float(times.max())
    if seconds_per_unit(line.source) != 1 or latest <= max(
        _FAR_BEYOND * line.end, _LONGEST_SECONDS
    ):
        return times
    if latest < _SHORTEST_MS:
        raise RadonError(
            f"{name} has times up to {latest:g}, and the record ends at {line.end:g}; "
            "title their column time_s or time_ms"
        )
    return times / 1000
