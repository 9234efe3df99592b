"""A line of gathers whose fold may vary, as one array for a job and back."""

from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset


class GatherList:
    """`samples` are the gathers as they are, or if their folds differ, all their traces in a row.

    `keywords` tell a job their offsets, and in the second case which traces belong together.
    `offsets` has a set for each gather.
    """

    def __init__(self, gathers: Any, offsets: Any) -> None:
        holds_objects = isinstance(gathers, ndarray) and gathers.dtype == np.dtype(object)
        is_list = isinstance(gathers, list | tuple) or holds_objects
        shapes = [np.shape(gather) for gather in gathers] if is_list else []
        self._is_ragged = len(set(shapes)) > 1
        self._folds = [shape[0] for shape in shapes if len(shape) == 2]
        if self._is_ragged and (len(self._folds) < len(shapes) or len({s[1] for s in shapes}) > 1):
            raise RadonError("each gather must be (traces, samples), with one number of samples")
        self.samples = self.joined(gathers)
        if self._is_ragged:
            if [np.size(one) for one in np.atleast_1d(np.array(offsets, object))] != self._folds:
                raise RadonError("gathers of varying fold need a set of offsets each")
            self._offsets = np.concatenate(offsets).astype(np.float64)
            numbers = np.repeat(1 + np.arange(len(shapes)), self._folds)
            self.keywords: dict[str, object] = {"tfile": {"cdp": numbers}, "offset": self._offsets}
        else:
            dataset = ArrayDataset("offsets", offsets)
            self._offsets = dataset.read_finite(0, dataset.size).astype(np.float64)
            self.keywords = {"offset": np.asarray(offsets)}

    @property
    def farthest(self) -> float:
        return float(abs(self._offsets).max()) or 1.0

    @property
    def offsets(self) -> ndarray:
        if self._is_ragged:
            return self.split(self._offsets)
        return np.resize(self._offsets, np.shape(self.samples)[:-1])

    def joined(self, gathers: Any) -> Any:
        """Return gathers that are shaped like the line's as one array."""
        if not self._is_ragged:
            return gathers
        is_masked = any(np.ma.isMaskedArray(gather) for gather in gathers)
        return (np.ma.concatenate if is_masked else np.concatenate)(list(gathers))

    def split(self, traces: ndarray) -> ndarray:
        """Undo `joined`. Gathers of varying fold become an array of objects."""
        if not self._is_ragged:
            return traces
        gathers = np.empty(len(self._folds), object)
        gathers[:] = np.split(traces, np.cumsum(self._folds)[:-1])
        return gathers
