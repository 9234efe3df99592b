"""A panel that is written or fitted must give its gather back, the quiet parts with the loud.

Sparse weights can starve weak events that share their time with far stronger ones, as the near
offsets of a shot do with its wide angles. What is lost so is solved for again, on its own.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..conditioning.traces import Traces
from ..dsp.smoothing import block_sums, quantile, ramp, running_sum
from ..dsp.spectra import within_band
from ..geometry import Geometry
from ..methods.base import Solution
from .result import Problem

# A window reaches 3 periods and 4 traces to each side.
_BLOCK_PERIODS, _TRACES = 3, 4
# Neighbouring traces are correlated at these lags, in periods.
_LAGS = np.arange(-3, 4) / 8
# Correlation of adjacent traces at which a window holds events.
_EVENTS = Ramp(zero_at=0.7, one_at=0.85)
# Error of a window, less its noise and over its power, at which its events are lost.
_LOST = Ramp(zero_at=0.1, one_at=0.3)
# The best of the lags underestimates the noise, which is therefore multiplied by this.
_NOISE_MARGIN = 1.6
# The noise is also at least this quantile of the windows' errors.
_QUIETEST = 0.2
# Power of a window, over the gather's mean, at which it counts.
_AUDIBLE = Ramp(zero_at=3e-5, one_at=3e-4)
# Share of the windows that must be lost for another solve.
_WORTH_SOLVING = Ramp(zero_at=0.003, one_at=0.007)
# Maximum number of those solves.
_MOST_SOLVES = 3


@dataclass
class _Residual:
    traces: Traces
    can_revise = False

    def revise(self, prediction: ndarray) -> bool:
        return False


def complete_panel(problem: Problem, solution: Solution) -> Solution:
    """Return the solution with what it has lost of its gather, where all of that is wanted."""
    operator, traces, settings = problem.operator, problem.conditioned.traces, problem.settings
    if not settings.gives_gather_back or not settings.method.tunes_itself:
        return solution
    for _ in range(_MOST_SOLVES):
        fit = operator.forward(solution.panel[None])[0] if solution.fit is None else solution.fit
        lost = lost_share(traces.data, fit, traces, operator.geometry)
        if not (share := np.float32(ramp(lost, *_WORTH_SOLVING))):
            return replace(solution, fit=fit)
        left = replace(traces, data=(traces.data - fit) * traces.live)
        more = settings.method.solve(operator, _Residual(left))
        solution = replace(solution, panel=solution.panel + share * more.panel, fit=None)
    return solution


def lost_share(data: ndarray, fit: ndarray, traces: Traces, geometry: Geometry) -> float:
    """Return the share of a gather's windows in which the fit lacks its coherent events.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    fit : ndarray, shape (nx, nt)
        What the whole panel predicts.
    traces : Traces
        The conditioned gather.
    geometry : Geometry
        The curves, the offsets and the axes.

    Returns
    -------
    float
        The share, from 0 to 1.
    """
    if len(traces.order) <= _TRACES:
        return 0.0
    data = within_band(data, geometry)
    weights = traces.live if traces.inliers is None else traces.live * traces.inliers
    data, left = ((one * weights)[traces.order] for one in (data, data - fit))
    block = max(2, round(_BLOCK_PERIODS * traces.period))

    def local(a: ndarray, b: ndarray) -> ndarray:
        return running_sum(running_sum(block_sums(a * b, block).astype("f8"), _TRACES, 0), 1, 1)

    power, error = local(data[1:], data[1:]), local(left[1:], left[1:])
    # What neighbouring traces do not share at any dip may be noise, which no panel need hold.
    lags = set(np.rint(traces.period * _LAGS).astype(int).tolist())
    coherent = np.max([local(data[1:], np.roll(data[:-1], lag, axis=1)) for lag in lags], axis=0)
    samples = local(weights[traces.order[1:]], weights[traces.order[1:]])
    floor = samples * quantile((error / (samples + TINY))[samples > 0], _QUIETEST)
    excess = error - _NOISE_MARGIN * np.maximum(abs(power - coherent), floor)
    is_lost = ramp(excess / (power + TINY_DOUBLE), *_LOST) * ramp(
        coherent / (power + TINY_DOUBLE), *_EVENTS
    )
    counts = ramp(power / (power.mean() + TINY_DOUBLE), *_AUDIBLE)
    return float(np.sum(counts * is_lost) / (counts.sum() + TINY))
