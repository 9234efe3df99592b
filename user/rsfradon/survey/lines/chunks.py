"""Panels that were windowed or joined since they were written, and their remembered offsets."""

import math
import re

import numpy as np

from ...base.errors import Message, RadonError
from ...formats.dataset import ArrayDataset, Dataset
from ...formats.source import Keys, Source
from ..inputs import Inputs

_LAST_PROGRAM = re.compile(r"^\S+\s+(sf\w+)\s", re.MULTILINE)


def gather_marks(source: Dataset, offsets: Dataset, axis: int) -> Keys:
    """Return keys that say which gathers a run's panels are, and whether all share their offsets.

    They do if the gathers were windowed out of a line, as by Flow(split=), and the offsets not.
    """
    counted, count = source.axis(axis), math.prod(source.shape[axis - 1 :])
    one_set = offsets.size == source.shape[1]
    shared = one_set and _was_windowed(source) and not _was_windowed(offsets)
    return {"gathers": count, "first": counted.o, "step": counted.d, "shared": shared}


def offsets_of_these_panels(offsets: Dataset, inputs: Inputs, axis: int) -> Dataset:
    source, remembered = inputs.source, inputs.remembered
    fold, count = int(remembered.number("nx")), math.prod(source.shape[axis - 1 :])
    sets = offsets.size // fold
    # Format 1 did not count its gathers.
    made = int(remembered.number("gathers", sets if sets > 1 else count))
    if sets == 1 and (count <= made or remembered.text("shared") == "y"):
        return offsets
    now, step = source.axis(axis), remembered.number("step", 0.0)
    if step and now.n == count and sets > 1:
        places = (now.values - remembered.number("first")) / step
        whole = np.rint(places).astype(int)
        if count == made and np.array_equal(whole, np.arange(made)):
            return offsets
        if abs(places - whole).max() < 0.01 and 0 <= whole.min() <= whole.max() < made:
            chosen = [offsets.read_finite(place * fold, fold) for place in whole.tolist()]
            return ArrayDataset(offsets.name, chosen)
    if count == made:
        return offsets
    raise RadonError(
        Message(
            "the input holds {} panels, but the offsets that it remembers belong to {}; after "
            "sfcat or sfwindow, give {offset} for the gathers that are there",
            count,
            made,
        )
    )


def _was_windowed(dataset: Dataset) -> bool:
    history = dataset.history if isinstance(dataset, Source) else ""
    return "icpu=" in history or _LAST_PROGRAM.findall(history)[-1:] == ["sfwindow"]
