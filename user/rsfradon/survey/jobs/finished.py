"""What a run hands on of each gather: the arrays to write, and its warnings."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, Text
from ...formats.sinks import Extent
from ...geometry import Gather
from ...review.drawing import Example
from ...review.record import Entry
from ...review.remarks import Remark
from ..planning.products import MAIN

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class GatherOutput:
    """A finished gather has `arrays` by the name of their product, until they are written.

    It then has the `extents` of those that went to files. What is `reviewed` is for qc=, and
    the rest but the `remarks` is for verb=y.
    """

    gather: Gather
    arrays: dict[str, ndarray]
    remarks: Sequence[Remark] = ()
    notes: Sequence[Text] = ()
    misfit: float | None = None
    reviewed: tuple[Entry, Example] | None = None
    # For result=filled: the input's trace that each one is, or -1 if it was made.
    sources: ndarray | None = None
    extents: Sequence[Extent] = ()

    def __post_init__(self) -> None:
        if MAIN in self.arrays and not np.isfinite(self.arrays[MAIN]).all():
            raise RadonError("the result overflows; scale the input or the weights down")


def relative_misfit(gather: Gather, fit: ndarray) -> float:
    exact = gather.samples.astype(np.float64)
    return float(np.linalg.norm((exact - fit) * gather.unmuted) / (np.linalg.norm(exact) or 1))


def in_groups(
    items: list[Item],
    key: Callable[[Item], Hashable],
    work: Callable[[list[Item]], list[GatherOutput]],
) -> list[GatherOutput]:
    """Call `work` for each set of gathers that can share an operator, and restore their order."""
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    parts = [work(group) for group in groups.values()]
    return sorted((one for part in parts for one in part), key=lambda one: one.gather.number)
