"""The programs as functions on NumPy arrays or on m8r.File objects."""

from typing import Any

import numpy as np

from .dataset import ArrayDataset, side_array
from .errors import RadonError
from .jobs.base import MAIN, Job
from .jobs.plan import plan
from .m8r_files import is_m8r_file, run_on_files
from .parameters import DRT, RADONAA, RADONSPARSE, STEER, Program
from .settings import Settings


def radonaa(data: Any, dt: float | None = None, *, t0: float = 0.0, **parameters: Any) -> Any:
    """The antialiased transform, its adjoint, or damped least squares: sfradonaa.

    `data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading
    axes count gathers. The panel is (..., np, samples), in single precision.
    `parameters` are the program's, with arrays in place of files, and True for an
    output file, whose array then follows the result in a tuple. Offsets are
    `offset=`, or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs
    the curve, p0, dp and the offsets again. An m8r.File gives an m8r.File.
    """
    return _call(RADONAA, data, dt, t0, parameters)


def radonsparse(data: Any, dt: float | None = None, *, t0: float = 0.0, **parameters: Any) -> Any:
    """The sparse transform: sfradonsparse. Called like `radonaa`."""
    return _call(RADONSPARSE, data, dt, t0, parameters)


def steer(data: Any, dt: float | None = None, *, t0: float = 0.0, **parameters: Any) -> Any:
    """The transform by steering weights: sfsteer. Called like `radonaa`."""
    return _call(STEER, data, dt, t0, parameters)


def drt(data: Any, dt: float | None = None, *, t0: float = 0.0, **parameters: Any) -> Any:
    """Beylkin's transform and its exact inverse: sfdrt. Called like `radonaa`.

    Double precision in gives double precision out. `dt` defaults to 1.
    """
    return _call(DRT, data, dt, t0, parameters)


def array_job(
    program: Program, data: Any, dt: float | None, t0: float, parameters: dict[str, Any]
) -> Job:
    settings = Settings(program, parameters)
    if dt is None and program is not DRT:
        raise RadonError("dt, the time step in seconds, is missing")
    keys = {"d1": 1.0 if dt is None else dt, "o1": t0}
    if settings.adj:
        if settings.offset is None and settings.dx is None and program is not DRT:
            raise RadonError("give the offsets: offset=, or ox= and dx=")
        keys |= {"o2": settings.ox, "d2": settings.dx}
    else:
        if None in (settings.p0, settings.dp) and program is not DRT:
            raise RadonError("adj=False needs the panel's p0= and dp=")
        keys |= {"o2": settings.p0, "d2": settings.dp}
        if dt and (pads := parameters.get("tpad") is not None and settings.tpad):
            keys["o1"] = t0 - dt * float(np.ceil(pads[0] / dt - 1e-6))
    return plan(settings, ArrayDataset("the data", data, keys), side_array)


def _call(program: Program, data: Any, dt: float | None, t0: float, given: dict[str, Any]) -> Any:
    if is_m8r_file(data):
        return run_on_files(program, data, given)
    job = array_job(program, data, dt, t0, given)
    dtype = np.float64 if program is DRT and job.source.is_double else np.float32
    outputs = {n: np.empty((job.gathers, *p.shape), dtype) for n, p in job.products.items()}
    for part, results in job.results(job.batches()):
        for name, values in results.items():
            outputs[name][part] = values
    job.finish()
    leading = np.shape(data)[: -len(job.record)]
    arrays = [values.reshape(*leading, *values.shape[1:]) for values in outputs.values()]
    return arrays[0] if list(outputs) == [MAIN] else tuple(arrays)
