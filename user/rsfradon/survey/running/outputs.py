"""The side outputs of a run on files, each in the form that its name and the input call for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy import ndarray

from ...formats.rsf.writer import named_rsf
from ...formats.sinks import Stream, is_stream
from ...formats.source import Output, OutputRules, Product, Source
from ...formats.staged import Sections, SunmoLists, Table
from ...geometry import Function, Gather
from ...review.remarks import MOST_CHARACTERS
from ..jobs.base import AnyJob

# Picks are thinned until a line between them errs by this share. A panel must find its own
# velocities again, so its picks are closer.
_TOLERANCE, _FOR_A_PANEL = 0.0015, 1e-5
# There is at most one pick for so many samples, beside a few more.
_SAMPLES_A_PICK, _MORE_PICKS = 10, 8


def side_output(job: AnyJob, source: Source, name: str, path: str, places: OutputRules) -> Output:
    product = job.products[name]
    if product.by_trace and source.has_trace_headers:
        if is_stream(path):
            return source.streamed_output(product, Stream(path), places)
        return source.named_output(product, path, places)
    if name == "report":
        titles = np.dtype(product.dtype).names or ()
        return Table(path, titles, lambda _, row: [row.item()], len(titles) + MOST_CHARACTERS // 10)
    if name == "vout" and path.lower().endswith((".txt", ".csv", ".par")):
        return _picks(job, path, product)
    as_rsf = partial(named_rsf, source.history, path=path, places=places)
    if name == "stack":
        return Sections(path, product.shape[0], _section(job, product), as_rsf)
    return as_rsf(product)


def _section(job: AnyJob, stacks: Product) -> Product:
    """Return the description of one stack of each gather. Even keys become its axis 2."""
    line, numbers = job.line, job.selection.numbers
    section = job.selection.of(line.product(stacks.shape[1:], {}))
    if (
        len(line.key_names) != 1
        or line.keys is None
        or np.size(np.unique(np.diff(line.keys[numbers, 0]))) > 1
    ):
        return section
    first, *rest = line.keys[numbers, 0][:2].tolist()
    axis = {"o2": first, "d2": rest[0] - first if rest else 1, "label2": line.key_names[0]}
    return replace(section, keys=section.keys | axis)


def _picks(job: AnyJob, path: str, product: Product) -> Output:
    suffix, line = path.lower()[-4:], job.line
    names = ["cdp"] if suffix == ".par" else line.place_names
    tolerance = _FOR_A_PANEL if job.task.result == "model" else _TOLERANCE
    most = product.shape[0] // _SAMPLES_A_PICK + _MORE_PICKS

    def rows(gather: Gather, values: ndarray) -> Iterator[Sequence[float]]:
        place = [line.place(gather, name) for name in names]
        picks = Function(gather.time.values, values).thinned(tolerance, most)
        rounded = picks.values if job.task.result == "model" else map("{:.5g}".format, picks.values)
        return ([*place, time, float(one)] for time, one in zip(picks.knots, rounded, strict=True))

    titles, form = [*names, "time", "velocity"], SunmoLists if suffix == ".par" else Table
    return form(path, titles, rows, most * len(titles), " " if suffix == ".txt" else ",")
