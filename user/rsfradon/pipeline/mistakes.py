"""Set-ups that can run, but hardly as the user meant. Each gets one line."""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import ranked
from ..geometry import Geometry
from .inputs import Inputs
from .line import Line
from .plan import Plan


def likely_mistake(inputs: Inputs, line: Line, geometry: Geometry, plan: Plan) -> str | None:
    """The first, since one mistake often looks like several."""
    found = [*_of_offsets(inputs, line, geometry), *_of_units(geometry, line.fold)]
    return next(
        iter([*found, *_of_cut(inputs, geometry, plan.widens and plan.default_axes[0])]), None
    )


def _of_offsets(inputs: Inputs, line: Line, geometry: Geometry) -> Iterator[str]:
    source, x = inputs.source, line.extent[: line.fold]
    if (
        not inputs.options.task.adj
        or line.fold < 2
        or geometry.crossline
        or geometry.curve.name == "table"
    ):
        return
    if line.offsets_from_axis and x[0] in (0, 1) and x[1] - x[0] == 1:
        taken = f"the offsets are taken as {x[0]:g}, {x[1]:g}, {x[1] + 1:g}, ..."
        if head := source.string("head"):
            yield f"{taken} and all traces as one gather; for a list of traces give tfile={head}"
        elif not source.string("d2"):
            yield f"{taken} since the header has no o2 and d2; put them there, or give offset="
        elif abs(geometry.curve.x0) > 3 * x[-1]:
            yield f"{taken} far short of x0={geometry.curve.x0:g}; give offset= or tfile="
    elif inputs.options.survey.tfile is None and (restarts := _restarts(x)):
        yield (
            f"the {len(x)} offsets start over {restarts} times, yet are taken as one gather; "
            "for a list of gathers give tfile=, or the key= that tells them apart"
        )


def _restarts(x: ndarray) -> int:
    """Steps against a list's prevailing direction that take it back to its start."""
    for values in (x, abs(x)):
        steps = np.diff(values) * np.sign(np.sign(np.diff(values)).sum())
        back = int(np.count_nonzero(steps < -0.4 * np.ptp(values)))
        if back >= 2 and np.mean(steps > 0) > 0.75 and len(x) >= 8 * back:
            return back
    return 0


def _of_units(geometry: Geometry, fold: int) -> Iterator[str]:
    time, curve = geometry.time, geometry.curve
    far, record = float(abs(geometry.offsets - curve.origin).max()), time.n * time.d
    times = geometry.arrival(np.array(max(time.o, 0) + record / 2), geometry.moveouts)
    moveouts = np.ptp(times, axis=1)
    typical = ranked(moveouts, 0.5)
    if (
        curve.family.invariant
        and curve.x0 != 1
        and 0 < 100 * far < abs(curve.x0 - curve.origin)
        and fold > 5
    ):
        yield f"the offsets reach {far:g}, and x0={curve.x0:g}; give both in one unit, m or km"
    elif 0 < moveouts.max() < time.d / 2 and geometry.p.n > 1 and fold > 5:
        yield (
            "no curve bends by half a sample across the gather; "
            "p and the offsets must share a unit, such as s/m with m"
        )
    elif typical > 5 * (abs(time.o) + record):
        yield (
            f"the curves take {typical:.3g} s, on a record of {record:g} s; "
            "p and the offsets must share a unit: not s/km with m"
        )


def _of_cut(inputs: Inputs, geometry: Geometry, widens: bool) -> Iterator[str]:
    cuts, p = inputs.options.separation.pcut, geometry.row_slopes
    speeds = inputs.options.separation.vcut
    if isinstance(speeds, tuple) and 1 / max(speeds) >= geometry.row_slownesses.max() * (
        1 + 10 * widens
    ):
        yield f"vcut={max(speeds):g} is slower than every curve, so nothing is rejected"
    if not isinstance(cuts, tuple) or inputs.options.task.result not in ("noise", "signal"):
        return
    axis, reach = f"the p axis, {p.min():g} to {p.max():g}", 10 * np.ptp(p) * widens
    if min(cuts) >= p.max() + reach:
        unit = "; p is in the time axis's unit, not in ms" if min(cuts) / 1000 < p.max() else ""
        yield f"pcut={min(cuts):g} lies beyond {axis}, so nothing is rejected{unit}"
    elif max(cuts) < p.min() - reach:
        yield f"pcut={max(cuts):g} lies below {axis}, so every p is rejected"
