"""Values that were picked on some gathers, by time or by offset, and hold for the whole line."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.dataset import Dataset, Records
from ...geometry import Function, Gather
from ..lines.base import Line
from ..lines.selection import Selection
from .places import Places

# Two picks at one place and time are one that was clicked twice, if they agree within this share.
_CLICKED_TWICE = 0.02


class Picks:
    """Picks give a function for each gather of a line.

    `knots` and `values` are all, or the first one's.
    """

    def __init__(self, function: Function) -> None:
        self._function, self.knots, self.values = function, function.knots, function.values

    def of(self, gather: Gather) -> Function:
        return self._function


class PicksByGather(Picks):
    """These picks come from a file that holds one record for all gathers, or one for each.

    With a `selection`, it holds one for each of those only.
    """

    def __init__(
        self,
        dataset: Dataset,
        knots: ndarray,
        line: Line,
        what: str,
        selection: Selection | None = None,
    ) -> None:
        count = selection.count if selection else line.count
        self._records, self.knots = Records(dataset, len(knots), count, what), knots
        self.values, self._selection = self._records.take(0, 1)[0], selection

    def of(self, gather: Gather) -> Function:
        number = gather.number
        if self._selection:
            last = self._records.dataset.size // len(self.knots) - 1
            number = min(self._selection.next_slot(gather), last)
        return Function(self.knots, self._records.take(number, 1)[0].astype(np.float64))


class PicksByPlace(Picks):
    """These picks are interpolated between the `points`, whose coordinates are those `headers`.

    `picked` gives the function at one of them, by its number. Between them, its values to this
    `power` are linear.
    """

    def __init__(
        self,
        name: str,
        headers: list[str],
        points: ndarray,
        picked: Callable[[int], Function],
        line: Line,
        power: int = 1,
    ) -> None:
        super().__init__(picked(0))
        self._power = power
        self._headers, self._places, self._picked, self._line = (
            headers,
            Places(points),
            picked,
            line,
        )
        if line.source.string("has_keys") == "n":
            raise RadonError(f"{name} has picks by {headers[0]}, so the gathers need their keys")
        for header, at in zip(headers, points.T, strict=True):
            first, last = line.places(header)
            if last < at.min() or at.max() < first:
                text = "%s has picks from %s %.12g to %.12g, but the line runs from %.12g to %.12g"
                if len(headers) > 1 and first == last == 0:
                    raise RadonError(
                        f"{name} has picks by {header}, and the traces have no {header}"
                    )
                log.warning(text, name, header, at.min(), at.max(), first, last)

    def of(self, gather: Gather) -> Function:
        at = np.array([self._line.place(gather, header) for header in self._headers])
        numbers, shares = self._places.shares(at)
        functions = [self._picked(number) for number in numbers.tolist()]
        knots = np.unique(np.concatenate([one.knots for one in functions]))
        knots = knots if self._power == 1 else np.union1d(knots, gather.time.values)
        mean = shares @ np.array([one.at(knots) for one in functions]) ** self._power
        return Function(knots, mean ** (1 / self._power))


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
        return Picks(Function(knots, values))
    starts = np.append(np.flatnonzero(is_new), len(knots))

    def picked(number: int) -> Function:
        rows = slice(*starts[number : number + 2])
        return Function(knots[rows], values[rows])

    picks = PicksByPlace(name, list(places), at[is_new], picked, line, power)
    picks.knots, picks.values = knots, values
    return picks
