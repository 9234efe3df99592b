"""A program on NumPy arrays."""

from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset, side_array
from ..options.common import LineOptions, PanelOptions, TaskOptions
from ..options.program import Program, Values
from ..pipeline.job import MAIN, Job
from ..pipeline.start import make_job


def array_job(
    program: Program, data: object, dt: float | None, t0: float, given: Values
) -> Job[Any, Any]:
    """Return the job for an array, whose header the checked parameters `given` stand in for."""
    line, panel = program.group(LineOptions, given), program.group(PanelOptions, given)
    needs_axes = program.method_class.needs_units
    if dt is None and needs_axes:
        raise RadonError("dt, the time step in seconds, is missing")
    keys: dict[str, object] = {"d1": 1.0 if dt is None else dt, "o1": t0}
    is_table = not callable(given.get("moveout", callable))
    if program.group(TaskOptions, given).adj:
        if (
            line.offset is None
            and line.dx is None
            and "tfile" not in given
            and needs_axes
            and not is_table
        ):
            raise RadonError("give the offsets: offset=, or ox= and dx=")
        keys |= {"o2": line.ox, "d2": line.dx, "o3": line.oy, "d3": line.dy}
        if panel.is_3d and line.yoffset is None and line.dy is None:
            raise RadonError("give the traces' y: yoffset=, or oy= and dy=")
    else:
        axis = (panel.v0, panel.dv) if panel.by_velocity else (panel.p0, panel.dp)
        third = (
            (panel.a0, panel.da)
            if panel.has_apexes
            else (axis[0] if panel.py0 is None else panel.py0, panel.dpy or axis[1])
        )
        if None in (*axis, *third) and needs_axes:
            raise RadonError("adj=False needs the panel's axes: p0= and dp=, or their like")
        keys |= {"o2": axis[0], "d2": axis[1], "o3": third[0], "d3": third[1]}
        if line.yoffset is not None and not panel.is_3d:
            given = {**given, "py0": third[0]}
        if is_table and line.offset is None and line.dx is None:
            given = {
                "nx": np.shape(np.asarray(given["moveout"]))[-1],
                "ox": 0.0,
                "dx": 1.0,
                **given,
            }
        if dt and panel.tpad:
            keys["o1"] = t0 - dt * float(np.ceil(panel.tpad[0] / dt - 1e-6))
    return make_job(program, given, ArrayDataset("the data", data, keys), side_array)


def run_on_arrays(
    program: Program, data: Any, dt: float | None, t0: float, given: Values
) -> ndarray | tuple[ndarray, ...]:
    job = array_job(program, data, dt, t0, given)
    line = job.line
    assert line.count is not None
    dtype = job.dtype if line.source.is_double else np.float32
    outputs: dict[str, ndarray] = {
        name: np.empty((line.traces, p.shape[-1]) if p.by_trace else (line.count, *p.shape), dtype)
        for name, p in job.products.items()
    }
    for outcomes in job.results_with_helpers():
        for outcome in outcomes:
            job.report(outcome)
            gather = outcome.gather
            for name in outputs:
                traces = slice(gather.first_trace, gather.first_trace + len(gather.offsets))
                place = outputs[name][traces if job.products[name].by_trace else gather.number]
                place[...] = outcome.product(name).reshape(place.shape)
    job.finish()
    job.draw()
    results = outputs
    if "tfile" not in given:
        leading = np.shape(data)[: -line.record_axes]
        results = {name: one.reshape(*leading, *one.shape[1:]) for name, one in outputs.items()}
    if np.ma.isMaskedArray(data) and job.task.adj and job.task.result in ("noise", "signal"):
        mask = np.ma.getmaskarray(data).reshape(results[MAIN].shape).copy()
        results[MAIN] = np.ma.masked_array(results[MAIN], mask, fill_value=data.fill_value)
    return results[MAIN] if len(results) == 1 else tuple(results.values())
