"""The gathers that a task is given, in any of their forms, and its results in the same form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset
from ..geometry import Gather
from .m8r_files import is_m8r_file
from .reading import read_gathers


@dataclass(frozen=True)
class Given:
    """The `gathers` came on leading axes of this `shape`, as arrays unless they `are_recorded`.

    `fill_value` is that of masked arrays, and None for others.
    """

    gathers: list[Gather]
    shape: tuple[int, ...]
    are_recorded: bool
    fill_value: Any = None

    @property
    def farthest(self) -> float:
        return max(float(np.max(np.abs(one.offsets))) for one in self.gathers) or 1.0

    def stacked(self, values: Sequence[Any]) -> Any:
        """Return one array for each gather as one array, on the gathers' own leading axes."""
        joined = as_one_array(values)
        return joined.reshape((*self.shape, *joined.shape[1:]))

    def each(self, things: Sequence[Any]) -> Any:
        """Return a list of one thing for each gather, or the thing of a lone gather."""
        return list(things) if self.shape else things[0]

    def masked(self, traces: Sequence[ndarray]) -> Any:
        """Return new samples for each gather as one array, with the mask that the input had."""
        if self.fill_value is None:
            return self.stacked(traces)
        pairs: Any = zip(traces, self.gathers, strict=True)
        arrays = [
            np.ma.masked_array(a, one.missing, fill_value=self.fill_value) for a, one in pairs
        ]
        return self.stacked(arrays)


def given_gathers(gathers: Any, dt: float | None, offsets: Any, t0: float, keys: Any) -> Given:
    """Return what `read_gathers` gave, or else arrays with their `dt`, `offsets` and `keys`."""
    if is_m8r_file(gathers):
        read = list(read_gathers(str(gathers)))
        gathers = gathers[:] if dt is not None else read if len(read) > 1 else read[0]
    parts, shape = one_by_one(gathers)
    if recorded := [one for one in parts if isinstance(one, Gather)]:
        if len(recorded) != len(parts):
            raise RadonError("give either arrays or what read_gathers gives, and not both")
        if any(one is not None for one in (dt, offsets, keys)) or t0:
            raise RadonError("gathers from read_gathers bring their own dt, offsets, t0 and keys")
        if not np.allclose([one.dt for one in recorded], recorded[0].dt, rtol=1e-6, atol=0):
            raise RadonError("the gathers must have one dt")
        parts, offsets = [one.samples for one in recorded], [one.offsets for one in recorded]
    elif dt is None or offsets is None:
        raise RadonError("arrays need their dt and their offsets")
    shapes = [np.shape(one) for one in parts]
    if any(len(one) != 2 or 0 in one or one[1] != shapes[0][1] for one in shapes):
        raise RadonError("each gather must be (traces, samples), with one number of samples")
    places, held = _keys(keys, len(parts)), []
    for i, x in enumerate(_offsets(offsets, [one[0] for one in shapes])):
        array = ArrayDataset("the gathers", parts[i])
        gather = recorded[i] if recorded else Gather(parts[i], dt or 0.0, x, {}, t0, places[i])
        samples, missing = (
            array.read(0, array.size).reshape(shapes[i]),
            array.missing(0, array.size),
        )
        held.append(replace(gather, samples=samples, offsets=x, missing=missing))
    fills = [one.fill_value for one in parts if np.ma.isMaskedArray(one)]
    return Given(held, shape, bool(recorded), *fills[:1])


def one_by_one(gathers: Any) -> tuple[list[Any], tuple[int, ...]]:
    """Return each gather, and the shape of the axes that count them."""
    if isinstance(gathers, Gather):
        return [gathers], ()
    holds_objects = isinstance(gathers, ndarray) and gathers.dtype == np.dtype(object)
    if holds_objects or isinstance(gathers, list | tuple | Iterator):
        if not (gathers := list(gathers)):
            raise RadonError("there are no gathers")
        if isinstance(gathers[0], Gather) or np.ndim(gathers[0]) == 2:
            return gathers, (len(gathers),)
    array = gathers if isinstance(gathers, ndarray) else np.asanyarray(gathers)
    return [array[at] for at in np.ndindex(array.shape[:-2])] or [array], array.shape[:-2]


def as_one_array(values: Sequence[Any]) -> ndarray:
    """Return arrays of one shape as one, and otherwise an array of objects."""
    if len({np.shape(one) for one in values}) > 1:
        return np.fromiter(values, object, len(values))
    if np.ma.isMaskedArray(values[0]):
        return np.ma.masked_array(values, fill_value=values[0].fill_value)
    return np.array(values)


def numbers(name: str, values: Any) -> ndarray:
    """Return finite numbers as one list of doubles."""
    dataset = ArrayDataset(name, values)
    return dataset.read_finite(0, dataset.size).astype(np.float64)


def _offsets(offsets: Any, folds: list[int]) -> list[ndarray]:
    if len(set(folds)) > 1:
        if [np.size(one) for one in np.atleast_1d(np.array(offsets, object))] != folds:
            raise RadonError("gathers of varying fold need a set of offsets each")
        offsets = np.concatenate(offsets)
    if len(values := numbers("offsets", offsets)) not in (folds[0], sum(folds)):
        raise RadonError(f"offsets holds {len(values)} values, for gathers of {folds[0]} traces")
    return np.split(np.resize(values, sum(folds)), np.cumsum(folds)[:-1])


def _keys(keys: Any, count: int) -> list[dict[str, float]]:
    named = {} if keys is None else keys if isinstance(keys, Mapping) else {"cdp": keys}
    columns = {name: numbers("keys", values) for name, values in named.items()}
    if any(len(values) != count for values in columns.values()):
        raise RadonError(f"keys needs one value for each of the {count} gathers")
    return [{name: values[i] for name, values in columns.items()} for i in range(count)]
