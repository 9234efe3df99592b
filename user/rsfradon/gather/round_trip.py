"""A panel that is written or fitted must give its gather back, the quiet parts with the loud.

Sparse weights can starve weak events that share their time with far stronger ones, as the near
offsets of a shot do with its wide angles. What is lost so is solved for again, on its own.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..dsp.smoothing import block_sums, ramp, running_sum
from ..methods.base import Solution
from .result import Problem

# A window reaches a block of so many periods, and so many traces, to each side.
_BLOCK_PERIODS, _TRACES = 3, 4
# It is lost as the residual that neighbouring traces share rises through these shares of its power.
_LOST = 0.3, 0.6
# It counts as its power rises through these shares of the gather's mean power.
_AUDIBLE = 1e-3, 1e-2
# A second solve is taken as these shares of the windows are lost.
_WORTH_SOLVING = 0.003, 0.015


@dataclass
class _Residual:
    traces: Traces
    can_revise = False

    def revise(self, prediction: ndarray) -> bool:
        return False


def completed(problem: Problem, solution: Solution) -> Solution:
    """Return the solution with what it has lost of its gather, where all of that is wanted."""
    operator, traces, settings = problem.operator, problem.conditioned.traces, problem.settings
    if not settings.gives_gather_back or settings.method.linear:
        return solution
    fit = operator.forward(solution.panel[None])[0] if solution.fit is None else solution.fit
    if not (share := np.float32(ramp(lost_share(traces.data, fit, traces), *_WORTH_SOLVING))):
        return replace(solution, fit=fit)
    left = (traces.data - fit) * traces.live
    more = settings.method.solve(operator, _Residual(replace(traces, data=left)))
    return replace(solution, panel=solution.panel + share * more.panel, fit=None)


def lost_share(data: ndarray, fit: ndarray, traces: Traces) -> float:
    """Return the share of a gather's windows in which the fit lacks its coherent events."""
    if len(traces.order) <= _TRACES:
        return 0.0
    weights = traces.live if traces.inliers is None else traces.live * traces.inliers
    data, left = ((one * weights)[traces.order] for one in (data, data - fit))
    block = max(2, round(_BLOCK_PERIODS * traces.period))
    sums = [
        block_sums(one, block) for one in (data[1:] ** 2 + data[:-1] ** 2, 2 * left[1:] * left[:-1])
    ]
    power, shared = running_sum(running_sum(np.array(sums, np.float64), _TRACES, 1), 1, 2)
    counts = ramp(power / (power.mean() + 1e-300), *_AUDIBLE)
    return float(np.sum(counts * ramp(shared / (power + 1e-300), *_LOST)) / (counts.sum() + 1e-30))
