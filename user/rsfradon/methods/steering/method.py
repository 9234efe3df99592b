"""Guitton's steering weights (18)-(24), in patches."""

from functools import partial
from types import MappingProxyType

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...base.numbers import Ramp
from ...conditioning.traces import Traces
from ...dsp.smoothing import ramp
from ...dsp.spectra import frequencies
from ...geometry import Geometry
from ...operators.base import RadonOperator
from ...operators.expanded import Basis, ExpandedOperator, tapers
from ...options.methods import SteerOptions
from ..base import FitTarget, Method, Needs, Solution, solve_and_revise
from .routes import route_for

# Interval between patches in time, in periods. Moveouts change with time, but a taper that is short
# compared with a moveout changes the amplitude along it.
_PATCH_STEP = 19
# Share of an event that is carried from each trace to the next into a mute.
_CONTINUED = 0.6
# Correlation of adjacent traces below the mute at which events are carried into it.
_ALIKE = Ramp(zero_at=0.1, one_at=0.6)
# Minimum length of a patch, in samples, so that it holds a wavelet.
_SHORTEST_PATCH = 16
# Number of samples below a mute's edge that may be soft, and are filled in too.
_SOFT_EDGE = 4


class Steer(Method[SteerOptions]):
    """m = W L' (L W L' + eps^2)^-1 d from low to high frequency, W following abs(m) so far.

    d is (nx, nt) and m (xpatches, np, ntau), in the same units. Patches in time are tapered
    before the solve and add up in one panel. Patches in offset have a panel each, and their
    predictions are tapered.
    """

    Options = SteerOptions
    for_spectra = MappingProxyType({"memory": 0.0})

    @property
    def basis(self) -> Basis:
        return Basis("patches", self.options.xpatches, self.options.xspan)

    @property
    def writes_weights(self) -> bool:
        return bool(self.options.wout)

    @property
    def tunes_itself(self) -> bool:
        return self.options.eps is None

    def check(self, geometry: Geometry) -> None:
        length = self.options.tpatch
        if length is not None and length < _SHORTEST_PATCH * geometry.time.d:
            raise RadonError(
                Message("{tpatch}{:g} is shorter than {} samples", length, _SHORTEST_PATCH)
            )

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=10.0, kernels=True)

    def solve(self, operator: ExpandedOperator, gather: FitTarget) -> Solution:
        return solve_and_revise(
            partial(self._one_pass, operator.radon, operator.basis), operator, gather
        )

    def _one_pass(self, operator: RadonOperator, basis: Basis, traces: Traces) -> Solution:
        """Return the panels of all patches in offset, each the sum of its patches in time."""
        geometry, (data, weights) = operator.geometry, traces.by_trace()
        if not geometry.third:
            data = _faded_into_mute(data, traces)
        if self.options.eps is None:
            weights = weights / (weights.max() or 1)
        hertz = frequencies(geometry.time).values if self.options.wout else np.zeros(0)
        top = 0.0
        windows = self._time_tapers(geometry, traces)
        panel = np.zeros((basis.count, geometry.rows, geometry.tau.n), np.float32)
        steering = np.zeros((geometry.rows, len(hertz)), np.float32)
        for k, share in enumerate(basis.at(geometry.offsets, geometry.curve)):
            in_patch = np.where(share > 0, weights, 0)
            if not in_patch.any():
                continue
            route = route_for(geometry)(
                operator, traces, in_patch, self.options, hertz, self.task.subtracts
            )
            top = route.top
            for taper in windows:
                used = route.add_patch(panel[k], data, taper if len(windows) > 1 else None)
                np.maximum(steering, used, out=steering)
        return Solution(panel, top=top, weights=steering)

    def _time_tapers(self, geometry: Geometry, traces: Traces) -> ndarray:
        """Return the tapers of the patches in time, (patches, nt), which sum to one."""
        time, length = geometry.time, self.options.tpatch
        live = np.flatnonzero(traces.live.any(axis=0))
        if length is None and geometry.is_plain and len(live):
            # The patches keep their length, and the last one fades in as the record grows.
            step = _PATCH_STEP * traces.period
            position = (np.arange(time.n) - live[0]) / step - 0.5
            position = np.minimum(position, max(position[live[-1]] - 0.5, 0))
            count = int(np.ceil(position[-1])) + 1
        elif length is None or length >= time.n * time.d:
            return np.ones((1, time.n), np.float32)
        else:
            count = 1 + round(2 * time.n * time.d / length)
            position = np.linspace(0, count - 1, time.n)
        return tapers(position, count).astype(np.float32)


def _faded_into_mute(data: ndarray, traces: Traces) -> ndarray:
    """Return the data with flat events continued into the top mute, so that its edge is no event.

    They fade as fast as the traces differ just below the mute, so steep events are not continued.
    """
    tops, near, far = (traces.live > 0.5).argmax(axis=1), traces.order[:-1], traces.order[1:]
    stepped = tops[far] > tops[near]
    at = tops[far[stepped], None] + np.arange(int(2 * traces.period) + 1)
    before, after = (
        data[one[stepped, None], at.clip(max=data.shape[1] - 1)] for one in (near, far)
    )
    likeness = 2 * np.vdot(before, after) / (np.vdot(before, before) + np.vdot(after, after) or 1)
    data, fade = data.copy(), np.float32(_CONTINUED * ramp(likeness, *_ALIKE))
    for source, target in zip(near, far, strict=True):
        muted = slice(0, tops[target] + _SOFT_EDGE)
        data[target, muted] += fade * data[source, muted] * (1 - traces.live[target, muted])
    return data
