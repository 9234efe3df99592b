"""The gathers that are read for another's sake: its neighbours, and those before it in its run.

For follow=, a run starts at every gather whose number is a multiple of the runs' `length`. So a
wanted gather needs those before it in its run, which are solved as lead-ins.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby

from ...geometry import Gather
from .line import Line


def with_neighbours(line: Line, numbers: Iterable[int] | None, reach: int) -> Iterator[Gather]:
    """Yield these gathers, or all, each with up to `reach` neighbours on each side.

    A gap in the numbering, the end of the line and a change of inline end a neighbourhood.
    """
    wanted = None if numbers is None else set(numbers)
    read = None
    if wanted is not None:
        near = {number + lag for number in wanted for lag in range(-reach, reach + 1)}
        read = sorted(number for number in near if 0 <= number < (line.count or 0))
    window = deque[Gather | None]([None] * 2 * reach, maxlen=2 * reach + 1)
    for newest in chain(line.gathers(read), [None] * reach):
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


def in_runs(numbers: Iterable[int], length: int) -> Iterator[list[int]]:
    """Yield these rising numbers, one run at a time."""
    return (list(run) for _, run in groupby(numbers, lambda number: number // length))


def numbers_to_read(wanted: Iterable[int], length: int) -> Iterator[int]:
    for run in in_runs(wanted, length):
        yield from range(run[0] - run[0] % length, run[-1] + 1)


def with_lead_ins(
    gathers: Iterable[Gather], is_wanted: Callable[[Gather], bool], length: int
) -> Iterator[Gather]:
    """Yield the gathers that are wanted, each after the others that precede it in its run."""
    waiting: list[Gather] = []
    for gather in gathers:
        if gather.number % length == 0:
            waiting = []
        if is_wanted(gather):
            yield from (*waiting, gather)
            waiting = []
        else:
            waiting.append(replace(gather, is_lead_in=True))
