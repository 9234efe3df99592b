"""Values that were picked on some gathers, by time or by offset, and hold for the whole line."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import Dataset, Records
from ...geometry import Function, Gather
from ..lines.line import Line
from ..lines.selection import Selection
from .places import Places

# Two picks at one place and time are one that was clicked twice, if they agree within this share.
_CLICKED_TWICE = 0.02


class Picks(NamedTuple):
    """`of` gives each gather's function. `knots` and `values` are all picks, or the first one's."""

    knots: ndarray
    values: ndarray
    of: Callable[[Gather], Function]
    # Whether they were given as a list, whose times count from the sea floor.
    is_list: bool = False


def same_for_all(knots: ndarray, values: ndarray) -> Picks:
    return Picks(knots, values, lambda _: Function(knots, values))


def picks_by_gather(
    dataset: Dataset, knots: ndarray, line: Line, what: str, selection: Selection | None = None
) -> Picks:
    """Return the picks of a file that holds one record for all gathers, or one for each.

    With a `selection`, it holds one for each of those only.
    """
    records = Records(dataset, len(knots), selection.count if selection else line.count, what)

    def of(gather: Gather) -> Function:
        last = dataset.size // len(knots) - 1
        number = min(selection.next_slot(gather), last) if selection else gather.number
        return Function(knots, records.take(number, 1)[0].astype(np.float64))

    return Picks(knots, records.take(0, 1)[0], of)


def picks_by_place(
    name: str,
    headers: list[str],
    points: ndarray,
    picked: Callable[[int], Function],
    line: Line,
    power: int = 1,
) -> Picks:
    """Return picks that are interpolated between the `points`, whose coordinates are `headers`.

    `picked` gives the function at one of them, by its number. Between them, its values to this
    `power` are linear.
    """
    if not line.cutter.has_places:
        raise RadonError(f"{name} has picks by {headers[0]}, so the gathers need their keys")
    for header, at in zip(headers, points.T, strict=True):
        first, last = line.places(header)
        if len(headers) > 1 and first == last == 0 and not at.min() <= 0 <= at.max():
            raise RadonError(f"{name} has picks by {header}, and the traces have no {header}")
        if last < at.min() or at.max() < first:
            line.inputs.tally.warn(
                f"{name} has picks from {header} {at.min():.12g} to {at.max():.12g}, "
                f"but the line runs from {first:.12g} to {last:.12g}"
            )
    places = Places(points)

    def of(gather: Gather) -> Function:
        numbers, shares = places.shares(np.array([line.place(gather.headers, h) for h in headers]))
        functions = [picked(number) for number in numbers.tolist()]
        knots = np.unique(np.concatenate([one.knots for one in functions]))
        knots = knots if power == 1 else np.union1d(knots, gather.time.values)
        mean = shares @ np.array([one.at(knots) for one in functions]) ** power
        return Function(knots, mean ** (1 / power))

    return Picks(*picked(0), of)


def picks_of_rows(
    name: str,
    places: Mapping[str, ndarray],
    knots: ndarray,
    values: ndarray,
    line: Line,
    power: int = 1,
) -> Picks:
    """Return the picks of a table's rows, in any order. `places` has a column for each header."""
    places = {header: column for header, column in places.items() if np.ptp(column)}
    order = np.lexsort((knots, *list(places.values())[::-1]))
    knots, values = knots[order], values[order]
    at = np.column_stack([*places.values(), 0 * knots])[order, :-1]
    is_new = np.append(True, np.diff(at, axis=0).any(axis=1))
    differ = abs(np.diff(values)) > _CLICKED_TWICE * abs(values[1:])
    clashes = np.flatnonzero(~is_new[1:] & (np.diff(knots) == 0) & differ)
    if len(clashes):
        where = "".join(f" at {h} {v:.12g}" for h, v in zip(places, at[clashes[0]], strict=True))
        raise RadonError(f"{name}{where} has two different picks at one place")
    if not places:
        return same_for_all(knots, values)
    starts = np.append(np.flatnonzero(is_new), len(knots))

    def picked(number: int) -> Function:
        rows = slice(*starts[number : number + 2])
        return Function(knots[rows], values[rows])

    return Picks(
        knots, values, picks_by_place(name, list(places), at[is_new], picked, line, power).of
    )
