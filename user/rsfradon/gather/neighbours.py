"""neighbours=: solve a gather again, with the traces of the gathers beside it.

They hold the offsets that it lacks, and nearly its own events, so they help a gather that is
aliased or noisy. What the gather predicts alone shows how each must be shifted, and which differ.
"""

import numpy as np

from ..base.numbers import TINY, Ramp
from ..conditioning.chain import Conditioned
from ..conditioning.neighbourhood import Neighbourhood
from ..conditioning.signal_band import remove_out_of_band
from ..conditioning.traces import Traces
from ..dsp.smoothing import ramp
from ..geometry import Gather, Geometry
from ..methods.base import Solution
from .axes import recorded_geometry
from .result import Problem

# Share of a trace's energy that its two neighbours fail to predict, at which the gather needs the
# help of other gathers.
_UNPREDICTED = Ramp(zero_at=0.005, one_at=0.04)
# Total weight of the neighbouring gathers at which the joint panel is used.
_WORTH_BORROWING = Ramp(zero_at=0.1, one_at=0.4)


def with_neighbours(problem: Problem, alone: Solution) -> Solution:
    """Return the gather's solution as far as its neighbours can better the one of it `alone`."""
    gather, own, settings = problem.gather, problem.conditioned.traces, problem.settings
    need = need_of_help(own) if gather.neighbours and len(own.order) else 0.0
    if not need:
        return alone
    geometries, members = zip(
        *(_conditioned(one, problem) for one in gather.neighbours), strict=True
    )
    lags = [one.number - gather.number for one in gather.neighbours]
    merged = problem.operator.geometry.joined(geometries)
    stacked = Neighbourhood(own, members, lags, merged, need)
    operator = settings.operators.of(stacked.geometry, problem.operator.basis)
    stacked.align(operator.forward(alone.panel[None])[0])
    if not (share := np.float32(ramp(stacked.borrowed, *_WORTH_BORROWING))):
        return alone
    together = settings.method.solve(operator, stacked)
    panel = alone.panel + share * (together.panel - alone.panel)
    top = max(alone.top, together.top)
    return Solution(panel, top=top, weights=together.weights, warm_start=alone.warm_start)


def need_of_help(traces: Traces) -> float:
    """Return from 0 to 1 how much a gather needs help, for noise or for aliasing.

    Both make each trace unlike the mean of the two beside it, even where the events are flattest.
    """
    own = (traces.data * traces.weights)[traces.order]
    if len(own) < 3:
        return 1.0
    # A second difference multiplies the power of white noise by 6.
    errors = np.sum(np.diff(own, 2, axis=0) ** 2, axis=1) / 6
    least = np.min(errors / (np.sum(own[1:-1] ** 2, axis=1) + TINY))
    return float(ramp(np.log(least + TINY), *np.log(_UNPREDICTED)))


def _conditioned(neighbour: Gather, problem: Problem) -> tuple[Geometry, Traces]:
    """Return a neighbour as it would be fitted alone, but under the gather's velocities."""
    settings = problem.settings
    spread = recorded_geometry(neighbour, settings.axes)
    inside = remove_out_of_band(neighbour, spread, settings.treatment)
    return spread, Conditioned(
        inside, spread, settings.treatment, problem.conditioned.velocity
    ).traces
