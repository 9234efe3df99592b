"""Run the gathers of a batch in groups that can share an operator."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from .threads import spread

Arrays = dict[str, ndarray]
Members = slice | list[int]


def in_groups(keys: ndarray, work: Callable[[Members], Arrays]) -> Arrays:
    """Call `work` for each set of equal rows of `keys`, and restore the gathers' order."""
    groups: dict[bytes, list[int]] = {}
    for index, key in enumerate(keys):
        groups.setdefault(key.tobytes(), []).append(index)
    if len(groups) == 1:
        return work(slice(None))
    alone = [members for members in groups.values() if len(members) == 1]
    together = [members for members in groups.values() if len(members) > 1]
    # Lone gathers go one to a thread; a group spreads its own work.
    parts = spread(work, alone) + [work(members) for members in together]
    merged = {
        name: np.empty((len(keys), *values.shape[1:]), values.dtype)
        for name, values in parts[0].items()
    }
    for members, part in zip(alone + together, parts, strict=True):
        for name, values in part.items():
            merged[name][members] = values
    return merged
