"""neighbours=: solve a gather again, with the traces of the gathers beside it.

They hold the offsets that it lacks, and nearly its own events, so they help a gather that is
aliased or noisy. What the gather predicts alone shows how each must be shifted, and which differ.
"""

import numpy as np

from ..conditioning.chain import Conditioned
from ..conditioning.neighbourhood import Neighbourhood
from ..conditioning.signal_band import in_band
from ..conditioning.traces import Traces
from ..dsp.smoothing import ramp
from ..geometry import Gather, Geometry
from ..methods.base import Solution
from .axes import recorded_geometry
from .result import Problem

# The joint panel is not used if the neighbours' weights sum to under 0.1 gathers, and is over 0.4.
_WORTH_BORROWING = 0.1, 0.4


def with_neighbours(problem: Problem, alone: Solution) -> Solution:
    """Return the gather's solution as far as its neighbours can better the one of it `alone`."""
    gather, own, settings = problem.gather, problem.conditioned.traces, problem.settings
    if not (gather.neighbours and len(own.order)):
        return alone
    geometries, members = zip(
        *(_conditioned(one, problem) for one in gather.neighbours), strict=True
    )
    lags = [one.number - gather.number for one in gather.neighbours]
    merged = problem.operator.geometry.joined(geometries)
    stacked = Neighbourhood(own, members, lags, merged)
    operator = settings.operators.of(stacked.geometry, problem.operator.basis)
    stacked.align(operator.forward(alone.panel[None])[0])
    if not (share := np.float32(ramp(stacked.borrowed, *_WORTH_BORROWING))):
        return alone
    together = settings.method.solve(operator, stacked)
    panel = alone.panel + share * (together.panel - alone.panel)
    top = max(alone.top, together.top)
    return Solution(panel, top=top, weights=together.weights, warm_start=alone.warm_start)


def _conditioned(neighbour: Gather, problem: Problem) -> tuple[Geometry, Traces]:
    """Return a neighbour as it would be fitted alone, but under the gather's velocities."""
    settings = problem.settings
    spread = recorded_geometry(neighbour, settings.axes)
    inside = in_band(neighbour, spread, settings.treatment)
    return spread, Conditioned(
        inside, spread, settings.treatment, problem.conditioned.velocity
    ).traces
