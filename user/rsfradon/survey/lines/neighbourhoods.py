"""neighbours=: each gather of a line, with the gathers that lie beside it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from ...geometry import Gather
from .base import Line


def with_neighbours(
    line: Line, numbers: Iterable[int] | None, reach: int, dtype: type
) -> Iterator[Gather]:
    """Yield these gathers, or all, each with up to `reach` neighbours on each side.

    A gap in the numbering, the end of the line and a change of inline end a neighbourhood.
    """
    wanted = None if numbers is None else set(numbers)
    read = None
    if wanted is not None:
        near = {number + lag for number in wanted for lag in range(-reach, reach + 1)}
        read = sorted(number for number in near if 0 <= number < (line.count or 0))
    window = deque[Gather | None]([None] * 2 * reach, maxlen=2 * reach + 1)
    for newest in chain(line.gathers(read, dtype), [None] * reach):
        window.append(newest)
        centre = window[reach]
        if centre and (wanted is None or centre.number in wanted):
            gathers = list(window)
            before, after = _adjoining(line, gathers[reach::-1]), _adjoining(line, gathers[reach:])
            yield replace(centre, neighbours=(*before[::-1], *after))


def _adjoining(line: Line, outwards: list[Gather | None]) -> list[Gather]:
    """Return the gathers after the first, as far as each adjoins the one before."""
    found, last = [], outwards[0]
    for gather in outwards[1:]:
        if not (last and gather and abs(gather.number - last.number) == 1):
            break
        if gather.time != last.time or not line.adjoin(last, gather):
            break
        found.append(last := gather)
    return found
