"""The one reader of tables: which column holds what, and in which unit."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import ArrayDataset, Dataset
from ...formats.titles import PLACES, first_word, known_titles, seconds_in, title_of
from ...options.lists import SUNMO_VELOCITY
from ..inputs import seconds_per_unit
from ..lines.line import Line
from .picks import Picks, picks_by_gather, picks_of_rows

# Times that reach this multiple of the record's end are not in its unit. No record lasts the first
# of these seconds, and no table of ms ends before the second: between them, neither can be told.
_FAR_BEYOND, _LONGEST_SECONDS, _SHORTEST_MS = 10, 30.0, 100.0


def with_titles(table: Dataset, argument: str, quantity: str) -> Dataset:
    """Return the table with titles. Without any, its columns are the place, argument, quantity."""
    width = table.shape[0]
    if any(title_of(name, table.titles) for name in (*PLACES, argument, quantity)):
        return table
    if width not in (2, 3, 4):
        return table
    titles = [*([], ["cdp"], ["iline", "xline"])[width - 2], argument, quantity]
    return ArrayDataset(
        table.name, table.read_finite(0, table.size).reshape(-1, width), None, titles
    )


def from_table(table: Dataset, argument: str, quantity: str, line: Line) -> Picks:
    """Return a quantity by time or by offset, and by place. Velocities keep their own unit."""
    table = with_titles(table, argument, quantity)
    title, places = title_for(table, quantity), places_in(table, line)
    if quantity == "velocity":
        values = table.column(title).astype(np.float64)
    else:
        values = times_in(table, title, line, may_guess=quantity == "mute")
    if quantity in ("pcut", "plow") and len(table.titles) == len(places) + 1:
        return picks_of_rows(table.name, places, 0 * values, values, line)
    along = title_for(table, argument)
    knots = times_in(table, along, line) if argument == "time" else table.column(along).astype("f8")
    if not places and (np.diff(knots) < 0).any() and (np.diff(knots) > 0).any():
        raise RadonError(
            f"the {argument}s of {table.name} must increase; if it holds several functions, "
            "title the column that tells them apart cdp, or two iline and xline"
        )
    return picks_of_rows(
        table.name, places, knots, values, line, -2 if title == SUNMO_VELOCITY else 1
    )


def one_time_each(
    dataset: Dataset,
    quantity: str,
    line: Line,
    times_of: Callable[[Dataset, str, Line], ndarray] | None = None,
) -> Picks:
    """Return constant functions: of one time for all gathers, one for each, or some by place.

    `times_of` reads a column, where that may hold something other than times.
    """
    if dataset.pairs is not None and _are_places(dataset, line):
        dataset = ArrayDataset(dataset.name, dataset.pairs, titles=["cdp", quantity])
    title = title_of(quantity, dataset.titles)
    if title is None:
        return picks_by_gather(dataset, np.zeros(1), line, "one time")
    times = (times_of or times_in)(dataset, title, line)
    if places := places_in(dataset, line):
        return picks_of_rows(dataset.name, places, 0 * times, times, line)
    return picks_by_gather(ArrayDataset(dataset.name, times), np.zeros(1), line, "one time")


def _are_places(table: Dataset, line: Line) -> bool:
    """Say whether the first of two untitled columns holds cdps, and does not count the gathers."""
    assert table.pairs is not None
    first, counts_rows = table.pairs[:, 0], table.size == len(table.pairs)
    is_list = table.size == line.count or (counts_rows and line.count is None)
    return not (first % 1).any() and not (is_list and (counts_rows or len(first) == 1))


def places_in(table: Dataset, line: Line) -> dict[str, ndarray]:
    """Return the columns that say where each row lies, by the names of their headers."""
    if set(line.key_names) <= set(table.titles):
        return {name: table.column(name).astype("f8") for name in line.key_names}
    inline, crossline, cdp = (title_of(name, table.titles) for name in PLACES)
    if cdp and not (inline and crossline and line.places("iline") != (0, 0)):
        # In 3-D, some programs count the cdps of each inline.
        titles = {"iline": inline if not crossline else None, first_word(cdp): cdp}
    else:
        titles = {"iline": inline, "xline": crossline}
    places = {name: table.column(title).astype("f8") for name, title in titles.items() if title}
    varying = [name for name, values in places.items() if np.ptp(values)]
    if len(places) == 2 and len(varying) == 1 and not line.has_places(varying[0]):
        # The cards of a 2-D line have a cdp and a constant.
        return {"cdp": places[varying[0]]}
    return places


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
    others = times[(times > 0) & (times < latest)]
    if len(others) and others.max() <= 2 * line.end:
        raise RadonError(
            f"{name} has the time {latest:g} in row {times.argmax() + 1}, and its others are in "
            "seconds; mend that row, or title the column time_s or time_ms"
        )
    return times / 1000
