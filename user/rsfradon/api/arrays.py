"""A program on NumPy arrays."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from os import PathLike
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset, Dataset, side_array
from ..formats.registry import side_file
from ..formats.remembered import Opener
from ..formats.source import Keys
from ..options.common import LineOptions, PanelOptions, TaskOptions
from ..options.program import Program, Values
from ..survey.jobs.base import AnyJob
from ..survey.jobs.finished import Finished
from ..survey.jobs.start import make_job
from ..survey.planning.products import MAIN


@contextmanager
def files_or_arrays() -> Iterator[Opener]:
    """Give an opener of side inputs that also takes the names of files, and close those after."""
    with ExitStack() as files:

        def opened(parameter: str, value: object) -> Dataset:
            if isinstance(value, str | PathLike):
                return files.enter_context(closing(side_file(parameter, value)))
            return side_array(parameter, value)

        yield opened


def array_job(
    program: Program,
    data: object,
    dt: float | None,
    t0: float,
    given: Values,
    opener: Opener = side_array,
) -> AnyJob:
    """Return the job for an array, whose header the checked parameters `given` stand in for."""
    needs_units = program.method_class.needs_units
    if dt is None and needs_units:
        raise RadonError("dt, the time step in seconds, is missing")
    keys: Keys = {"d1": 1.0 if dt is None else dt, "o1": t0}
    line, panel = program.group(LineOptions, given), program.group(PanelOptions, given)
    has_offsets = line.offset is not None or line.dx is not None
    has_table = "moveout" in given and not callable(given["moveout"])
    if program.group(TaskOptions, given).adj:
        if needs_units and not (has_offsets or has_table or "tfile" in given):
            raise RadonError("give the offsets: offset=, or ox= and dx=")
        if panel.is_3d and line.yoffset is None and line.dy is None:
            raise RadonError("give the traces' y: yoffset=, or oy= and dy=")
        keys |= {"o2": line.ox, "d2": line.dx, "o3": line.oy, "d3": line.dy}
    else:
        keys |= _panel_keys(panel, needs_units)
        if dt and panel.tpad:
            keys["o1"] = t0 - dt * float(np.ceil(panel.tpad[0] / dt - 1e-6))
        if line.yoffset is not None and not panel.is_3d:
            given = {**given, "py0": keys["o3"]}
        if has_table and not has_offsets:
            given = {
                "nx": np.shape(np.asarray(given["moveout"]))[-1],
                "ox": 0.0,
                "dx": 1.0,
                **given,
            }
    return make_job(program, given, ArrayDataset("the data", data, keys), opener)


def _panel_keys(panel: PanelOptions, needs_units: bool) -> Keys:
    """Return the axes 2 and 3 of an array of panels, from the parameters that made it."""
    o2, d2 = (panel.v0, panel.dv) if panel.by_velocity else (panel.p0, panel.dp)
    if panel.has_apexes:
        o3, d3 = panel.a0, panel.da
    else:
        o3, d3 = o2 if panel.py0 is None else panel.py0, panel.dpy or d2
    if needs_units and None in (o2, d2, o3, d3):
        raise RadonError("adj=False needs the panel's axes: p0= and dp=, or their like")
    return {"o2": o2, "d2": d2, "o3": o3, "d3": d3}


def run_on_arrays(
    program: Program, data: Any, dt: float | None, t0: float, given: Values, progress: bool = False
) -> ndarray | tuple[ndarray, ...]:
    """Return the result, with the side results after it if any are asked for."""
    results = collected(array_job(program, data, dt, t0, given), data, progress)
    return results[MAIN] if len(results) == 1 else tuple(results.values())


def collected(job: AnyJob, data: Any, progress: bool) -> dict[str, ndarray]:
    """Run the job, and return each product with the leading axes of the `data`, and its mask."""
    results = _by_gather(job, progress)
    if "tfile" not in job.options.given:
        leading = np.shape(data)[: -job.line.record_axes]
        leading = (-1,) if job.selection.is_partial else leading
        results = {name: one.reshape((*leading, *one.shape[1:])) for name, one in results.items()}
    if np.ma.isMaskedArray(data) and job.task.adj and job.task.subtracts:
        is_written = np.isin(np.arange(job.line.count or 0), np.asarray(job.selection.numbers))
        rows = np.repeat(is_written, np.diff(job.line.starts))
        mask = np.ma.getmaskarray(data).reshape(len(rows), -1)[rows].reshape(results[MAIN].shape)
        results[MAIN] = np.ma.masked_array(results[MAIN], mask, fill_value=data.fill_value)
    return results


def finished_gathers(job: AnyJob, progress: bool) -> Iterator[Finished]:
    """Run the job, say what is to be said, and yield its gathers in order."""
    gathers = (done for batch in job.results() for done in batch)
    if progress:
        from tqdm.auto import tqdm

        gathers = tqdm(gathers, total=job.selection.count, unit="gather")
    for done in gathers:
        job.report(done)
        yield done
    job.finish()
    job.conclude()


def _by_gather(job: AnyJob, progress: bool) -> dict[str, ndarray]:
    """Run the job, and return each product with its gathers or its traces on the first axis."""
    line, traces, count = job.line, job.selection.traces, job.selection.count
    assert count is not None
    dtype = job.dtype if line.source.is_double else np.float32
    results: dict[str, ndarray] = {
        name: np.empty((traces, p.shape[-1]) if p.by_trace else (count, *p.shape), p.dtype or dtype)
        for name, p in job.products.items()
    }
    for done in finished_gathers(job, progress):
        slot = done.gather.written_at
        rows = slice(slot.traces, slot.traces + len(done.gather.offsets))
        for name, product in job.products.items():
            place = results[name][
                rows if product.by_trace else slice(slot.gathers, slot.gathers + 1)
            ]
            place[...] = done.arrays[name].reshape(place.shape)
    return results
