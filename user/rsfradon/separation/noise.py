"""From a panel to the noise that can be taken from its gather."""

from typing import NamedTuple

from numpy import ndarray

from ..conditioning.chain import Conditioned
from ..methods.base import Solution
from ..operators.expanded import ExpandedOperator
from .harm import limit_energy_gain, limit_to_data
from .primaries import noise_confidence
from .zones import Zone


class Separation(NamedTuple):
    """`noise` is in the corrected gather's amplitudes, and `weights` are the rejected zone's.

    On the share `held_back` of the gather, the check for harm has halved the noise. `cut` and
    `found` are as in `RejectedPart`.
    """

    noise: ndarray
    weights: ndarray
    held_back: float
    cut: ndarray | None
    found: float


def separate_noise(
    solution: Solution, operator: ExpandedOperator, conditioned: Conditioned, zone: Zone | None
) -> Separation | None:
    """Return what the rejected part of the panel predicts, as far as it is safe to subtract."""
    if zone is None:
        return None
    geometry, traces = operator.geometry, conditioned.traces
    moveout = conditioned.moveout
    lags = moveout.peg_leg_lags(traces.order) if moveout else None
    rejected = zone.reject(solution.panel, geometry, traces, lags, moveout is not None)
    operator = operator.up_to(solution.top)
    noise = operator.forward(rejected.panel[None])[0]
    if zone.protects_primaries and len(traces.order):
        fit = operator.forward(solution.panel[None])[0] if solution.fit is None else solution.fit
        noise *= noise_confidence(noise, fit, traces)
    noise = zone.from_start(conditioned.as_noise(noise), geometry.time)
    noise = limit_to_data(conditioned.centred, noise)
    noise, held_back = limit_energy_gain(conditioned.centred, noise, traces.order, traces.period)
    noise = noise * conditioned.scale
    return Separation(noise, rejected.weights, held_back, rejected.cut, rejected.found)
