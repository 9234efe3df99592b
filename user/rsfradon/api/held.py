"""The gathers that a task is given, in any of their forms, as one job's input and back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset, Dataset, side_array
from ..formats.traces.headers import POSITIONS
from ..formats.traces.new_traces import headers_at, mark_as_made
from ..geometry.gather import Aside
from ..options.common import LineOptions, SurveyOptions
from .recorded import RecordedGather

# This header numbers the gathers, where their own keys do not tell them apart.
_NUMBER = "gather"


class HeldGathers:
    """These are the `source` of a job, and the `line` and `survey` options that place its traces.

    Gathers of one size and without keys are a cube. All others are a list of traces with headers.
    """

    def __init__(self, gathers: Any, dt: float | None, offsets: Any, t0: float, keys: Any) -> None:
        self._is_single = isinstance(gathers, RecordedGather)
        parts = _parts([gathers] if self._is_single else gathers)
        self.recorded = [one for one in parts or () if isinstance(one, RecordedGather)]
        if self.recorded:
            if len(self.recorded) != len(parts or ()):
                raise RadonError("give either arrays or what read_gathers gives, and not both")
            if any(one is not None for one in (dt, offsets, keys)) or t0:
                raise RadonError(
                    "gathers from read_gathers bring their own dt, offsets, t0 and keys"
                )
            dt, t0 = self.recorded[0].dt, self.recorded[0].t0
            if not np.allclose([one.dt for one in self.recorded], dt, rtol=1e-6, atol=0):
                raise RadonError("the gathers must have one dt")
            parts, offsets = (
                [one.samples for one in self.recorded],
                [one.offsets for one in self.recorded],
            )
        elif dt is None or offsets is None:
            raise RadonError("arrays need their dt and their offsets")
        gathers = gathers if parts is None else parts
        self._is_ragged = parts is not None and len({np.shape(one) for one in parts}) > 1
        self._shape = () if self._is_ragged else np.shape(gathers)[:-2]
        self.dt, self.folds = dt, _folds(gathers, self._is_ragged)
        self.offsets = self._offsets(offsets)
        self.is_list = self._is_ragged or bool(self.recorded) or keys is not None
        self.has_keys = keys is not None or any(
            one.key or "cdp" in one.headers for one in self.recorded
        )
        self.samples = self.joined(gathers)
        header = {"d1": dt, "o1": t0, "has_keys": "y" if self.has_keys else "n"}
        self.source = ArrayDataset("the gathers", self.samples, header)
        is_uniform = not self._is_ragged and not np.ptp(self.offsets, axis=0).any()
        every = self.offsets[0] if is_uniform else np.concatenate(self.offsets)
        self.line = LineOptions(offset=ArrayDataset("offsets", every))
        self.survey = self._survey(keys) if self.is_list else SurveyOptions()

    @property
    def farthest(self) -> float:
        return max(float(abs(one).max()) for one in self.offsets) or 1.0

    def joined(self, gathers: Any) -> Any:
        """Return what is shaped like the gathers as the job's samples. A file's name stays."""
        if gathers is None or isinstance(gathers, str | PathLike):
            return gathers
        parts = _parts([gathers] if isinstance(gathers, RecordedGather) else gathers)
        if parts is not None:
            gathers = [one.samples if isinstance(one, RecordedGather) else one for one in parts]
        if not self.is_list or parts is None:
            return gathers
        if len({np.shape(one)[1:] for one in gathers}) > 1:
            raise RadonError("each gather must be (traces, samples), with one number of samples")
        is_masked = any(np.ma.isMaskedArray(one) for one in gathers)
        return (np.ma.concatenate if is_masked else np.concatenate)(gathers)

    def stacked(self, values: Sequence[Any]) -> Any:
        """Return one array for each gather as one, on the gathers' own leading axes."""
        if len({np.shape(one) for one in values}) > 1:
            return as_one_array(values)
        shape = () if self._is_single else self._shape or ((len(values),) * self._is_ragged)
        return np.array(values).reshape((*shape, *np.shape(values[0])))

    def each(self, things: Sequence[Any]) -> Any:
        """Return a list of one thing for each gather, or that of a lone gather."""
        return (
            things[0] if self._is_single or not (self._shape or self._is_ragged) else list(things)
        )

    def like_input(self, traces: Sequence[ndarray], is_noise: bool = False) -> Any:
        """Return new samples for each gather in the form that the gathers came in."""
        if self.recorded:
            pairs = zip(self.recorded, traces, strict=True)
            return self.each([_with_samples(one, samples, is_noise) for one, samples in pairs])
        return self.stacked(traces)

    def masked_like_input(self, traces: Sequence[ndarray]) -> Any:
        """Return the signal, with the mask that the input had."""
        if self.recorded or not np.ma.isMaskedArray(self.samples):
            return self.like_input(traces)
        mask, fill = np.ma.getmaskarray(self.samples), self.samples.fill_value
        if not self._is_ragged:
            values = self.stacked(traces)
            return np.ma.masked_array(values, mask.reshape(values.shape), fill_value=fill)
        masks = np.split(mask, np.cumsum(self.folds)[:-1])
        return as_one_array(
            [np.ma.masked_array(*pair, fill_value=fill) for pair in zip(traces, masks, strict=True)]
        )

    def _offsets(self, offsets: Any) -> list[ndarray]:
        if self._is_ragged or self.recorded:
            if [np.size(one) for one in np.atleast_1d(np.array(offsets, object))] != self.folds:
                raise RadonError("gathers of varying fold need a set of offsets each")
            offsets = np.concatenate(offsets)
        dataset = ArrayDataset("offsets", offsets)
        values, total = dataset.read_finite(0, dataset.size).astype(np.float64), sum(self.folds)
        if len(values) not in (self.folds[0], total):
            raise RadonError(
                f"offsets holds {len(values)} values, for gathers of {self.folds[0]} traces"
            )
        return np.split(np.resize(values, total), np.cumsum(self.folds)[:-1])

    def _survey(self, keys: Any) -> SurveyOptions:
        """Return the trace headers, and the names of those that tell the gathers apart."""
        first, columns = self.recorded[:1], _header_columns(self.recorded)
        if first:
            keys = {name: [one.key.get(name, 0) for one in self.recorded] for name in first[0].key}
        elif keys is not None and not isinstance(keys, Mapping):
            keys = {"cdp": keys}
        places = {name: np.ravel(values) for name, values in (keys or {}).items()}
        if any(len(values) != len(self.folds) for values in places.values()):
            raise RadonError(f"keys needs one value for each of the {len(self.folds)} gathers")
        are_distinct = len(set(zip(*places.values(), strict=True))) == len(self.folds)
        names = list(places) if are_distinct else [_NUMBER]
        places[_NUMBER] = 1 + np.arange(len(self.folds))
        columns |= {
            name: np.repeat(values, self.folds)
            for name, values in places.items()
            if ":" not in name
        }
        table: Dataset = side_array("keys", columns)
        origin = first[0]._origin if first else None
        table.override({"offset_unit": (origin and origin.offset_unit) or ""})
        return SurveyOptions(tfile=table, key=",".join(names))


def filled_gather(
    gather: RecordedGather, samples: ndarray, sources: ndarray, offsets: ndarray | None
) -> RecordedGather:
    """Return a gather with traces that were made, where `sources` has -1, and their headers."""
    origin = gather._origin
    if origin is None or origin.file is None or origin.headers is None:
        rows = np.arange(len(samples))
        if offsets is not None:
            rows = abs(gather.offsets - offsets[:, None]).argmin(axis=1)
        named = {name: np.asarray(values)[rows] for name, values in gather.headers.items()}
        if "trid" in named:
            named["trid"] = np.where(sources < 0, 1, named["trid"])
        origin = origin and origin._replace(headers=None, aside=None)
        offsets = gather.offsets if offsets is None else offsets
        return replace(gather, samples=samples, offsets=offsets, headers=named, _origin=origin)
    file, aside = origin.file, origin.aside
    if offsets is None:
        mark_as_made(file, headers := origin.headers.copy(), sources < 0)
        offsets, aside = gather.offsets, aside and Aside(*(one[~aside.dead] for one in aside))
    else:
        headers, aside = (
            headers_at(file, origin.headers, gather.offsets, offsets, origin.offkey),
            None,
        )
        headers[sources >= 0] = origin.headers[sources[sources >= 0]]
    named = {name: np.array(file.field(headers, name)) for name in POSITIONS}
    origin = origin._replace(headers=headers, aside=aside, offsets=offsets)
    return replace(gather, samples=samples, offsets=offsets, headers=named, _origin=origin)


def _parts(gathers: Any) -> list[Any] | None:
    """Return the gathers one by one, unless they are one array of numbers."""
    holds_objects = isinstance(gathers, ndarray) and gathers.dtype == np.dtype(object)
    if not (holds_objects or isinstance(gathers, list | tuple | Iterator)):
        return None
    parts = list(gathers)
    if not parts:
        raise RadonError("there are no gathers")
    is_one_gather = not isinstance(parts[0], RecordedGather) and np.ndim(parts[0]) < 2
    return None if is_one_gather and not isinstance(gathers, Iterator) else parts


def _folds(gathers: Any, is_ragged: bool) -> list[int]:
    shapes = [np.shape(one) for one in gathers] if is_ragged else [np.shape(gathers)]
    lengths = {shape[-1:] for shape in shapes}
    if len(lengths) > 1 or any(
        len(shape) < 2 or 0 in shape or (is_ragged and len(shape) > 2) for shape in shapes
    ):
        raise RadonError("each gather must be (traces, samples), with one number of samples")
    return [shape[-2] for shape in shapes] * int(np.prod(shapes[0][:-2]))


def _header_columns(gathers: list[RecordedGather]) -> dict[str, ndarray]:
    """Return the headers that all these gathers have, with each one's own start for its delay."""
    if not gathers:
        return {}
    names = [name for name in gathers[0].headers if all(name in one.headers for one in gathers)]
    columns = {name: np.concatenate([one.headers[name] for one in gathers]) for name in names}
    columns["delrt"] = np.concatenate([np.full(len(one.samples), 1000 * one.t0) for one in gathers])
    return columns | {"tscalar": np.zeros(len(columns["delrt"]))}


def _with_samples(gather: RecordedGather, samples: ndarray, is_noise: bool) -> RecordedGather:
    origin = gather._origin
    origin = origin._replace(aside=None) if origin and is_noise else origin
    return replace(gather, samples=samples, _origin=origin)


def as_one_array(values: Sequence[Any]) -> ndarray:
    """Return arrays of one shape as one, and otherwise an array of objects."""
    if len({np.shape(one) for one in values}) == 1:
        return np.array(values)
    result = np.empty(len(values), object)
    for i, one in enumerate(values):
        result[i] = one
    return result
