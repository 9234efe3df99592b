"""A program on NumPy arrays."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import PYTHON, RadonError
from ..formats.dataset import ArrayDataset
from ..formats.source import Keys
from ..options.common import LineOptions, PanelOptions, TaskOptions
from ..options.program import Program, Values
from ..review.remarks import Tally
from ..survey.core import conclude, inputs_for, process_line, settings_for
from ..survey.inputs import SideInputs
from ..survey.jobs.finished import GatherOutput
from ..survey.jobs.line_settings import LineSettings
from ..survey.lines.choose import open_line
from ..survey.lines.line import Line
from ..survey.planning.products import MAIN


def _as_dataset(
    program: Program, data: object, dt: float | None, t0: float, given: Values
) -> tuple[ArrayDataset, Values]:
    """Return an array with the header that the parameters stand in for, and those completed."""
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
    return ArrayDataset("the data", data, keys), given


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
    source, given = _as_dataset(program, data, dt, t0, given)
    with closing(SideInputs(PYTHON)) as opener:
        inputs = inputs_for(program, given, source, opener, Tally(PYTHON))
        line = open_line(inputs)
        settings = settings_for(inputs, line)
        results, selection = _by_gather(line, settings, progress), settings.selection
    if line.cube:
        leading = (-1,) if selection.is_partial else np.shape(data)[: 1 - line.cube.gather_axis]
        results = {name: one.reshape((*leading, *one.shape[1:])) for name, one in results.items()}
    if np.ma.isMaskedArray(data) and inputs.options.task.adj and inputs.options.task.subtracts:
        is_written = np.isin(np.arange(line.count or 0), np.asarray(selection.numbers))
        rows = np.repeat(is_written, np.diff(line.index.starts))
        mask = np.ma.getmaskarray(data).reshape(len(rows), -1)[rows].reshape(results[MAIN].shape)
        results[MAIN] = np.ma.masked_array(results[MAIN], mask, fill_value=data.fill_value)
    return results[MAIN] if len(results) == 1 else tuple(results.values())


def finished_gathers(line: Line, settings: LineSettings, progress: bool) -> Iterator[GatherOutput]:
    """Yield a line's results in order, perhaps under a progress bar, and then conclude the run."""
    with closing(process_line(line, settings)) as gathers:
        if progress:
            from tqdm.auto import tqdm

            yield from tqdm(gathers, total=settings.selection.count, unit="gather")
        yield from gathers
    conclude(line, settings)


def _by_gather(line: Line, settings: LineSettings, progress: bool) -> dict[str, ndarray]:
    """Return each product with its gathers or its traces on the first axis."""
    traces, count = settings.selection.traces, settings.selection.count or 0
    dtype, results = settings.dtype if line.source.is_double else np.float32, {}
    for name, one in settings.products.items():
        sections = (len(one.sections),) if one.sections else ()
        shape = (traces, one.shape[-1]) if one.by_trace else (count, *sections, *one.shape)
        results[name] = np.empty(shape, one.dtype or dtype)
    for done in finished_gathers(line, settings, progress):
        slot = done.gather.written_at
        rows = slice(slot.traces, slot.traces + len(done.gather.offsets))
        for name, one in settings.products.items():
            place = results[name][rows if one.by_trace else slice(slot.gathers, slot.gathers + 1)]
            place[...] = done.arrays[name].reshape(place.shape)
    return results
