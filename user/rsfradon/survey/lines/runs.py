"""follow=: runs of gathers, in which each starts from the one before.

A run starts at every gather whose number is a multiple of the runs' `length`, whichever gathers are
wanted. So a wanted gather needs those before it in its run, which are solved as lead-ins.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from ...geometry import Gather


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
