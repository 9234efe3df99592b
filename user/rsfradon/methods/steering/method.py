"""Guitton's steering weights (18)-(24), in patches."""

from dataclasses import replace
from functools import partial
from types import MappingProxyType

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...conditioning.traces import Traces
from ...dsp.smoothing import ramp
from ...dsp.spectra import frequencies
from ...geometry import Axis, Geometry
from ...operators.base import RadonOperator
from ...operators.expanded import Basis, ExpandedOperator, tapers
from ...operators.shift import ShiftOperator
from ...options.methods import SteerOptions
from ..base import Method, Needs, Problem, Solution, refitted
from ..dense import DenseProblem
from .passes import Patch, Sweep, steer_bands, sweep_kernel

# Dominant periods from one patch to the next. Moveouts change with time, but a taper
# that is short beside a moveout changes the amplitude along it.
_PATCH_STEP = 19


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

    def check(self, geometry: Geometry) -> None:
        length = self.options.tpatch
        if length is not None and length < 16 * geometry.time.d:
            raise RadonError(f"tpatch={length:g} is shorter than 16 samples")

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=10.0, kernels=True, names=(sweep_kernel(self.options),))

    def invert_one(self, operator: ExpandedOperator, problem: Problem) -> Solution:
        return refitted(partial(self._one_pass, operator.radon, operator.basis), operator, problem)

    def _one_pass(self, operator: RadonOperator, basis: Basis, traces: Traces) -> Solution:
        geometry, (data, weights) = operator.geometry, traces.by_trace()
        if not geometry.third:
            data = _faded_into_mute(data, traces)
        if self.options.eps is None:
            weights = weights / (weights.max() or 1)
        hertz, windows = (
            frequencies(geometry.time).values[: None if self.options.wout else 0],
            self._time_tapers(geometry, traces),
        )
        panel = np.zeros((basis.count, geometry.rows, geometry.tau.n), np.float32)
        steering = np.zeros((geometry.rows, len(hertz)), np.float32)
        for k, share in enumerate(basis.at(geometry.offsets, geometry.curve)):
            chosen = np.flatnonzero((share > 0) & (weights > 0))
            if not len(chosen):
                continue
            if isinstance(operator, ShiftOperator):
                top = traces.band.top / geometry.time.d if self.options.eps is None else np.inf
                sweep = Sweep(geometry, weights, chosen, top, self.options)
            for taper in windows:
                patch = Patch(data, taper, weights, chosen, len(windows) == 1)
                if isinstance(operator, ShiftOperator):
                    used = self._add_patch(panel[k], operator, sweep, patch, hertz)
                elif geometry.is_dense:
                    only = np.where(share > 0, weights, 0)
                    problem = DenseProblem(geometry, data * taper, only, self.options.eps)
                    part, used = problem.steered(self.options.power, self.options.memory)
                    panel[k], used = panel[k] + part[0], _at(hertz, used, operator)
                else:
                    part, used = steer_bands(operator, patch, traces, self.options, hertz)
                    panel[k] += part
                np.maximum(steering, used, out=steering)
        return Solution(panel, weights=steering)

    def _time_tapers(self, geometry: Geometry, traces: Traces) -> ndarray:
        time, length = geometry.time, self.options.tpatch
        live = np.flatnonzero(traces.live.any(axis=0))
        if length is None and geometry.is_plain and len(live):
            # The patches keep their length, and the last one fades in as the record grows.
            step = _PATCH_STEP * max(traces.period, _ringing(traces))
            position = (np.arange(time.n) - live[0]) / step - 0.5
            position = np.minimum(position, max(position[live[-1]] - 0.5, 0))
            count = int(np.ceil(position[-1])) + 1
        elif length is None or length >= time.n * time.d:
            return np.ones((1, time.n), np.float32)
        else:
            count = 1 + round(2 * time.n * time.d / length)
            position = np.linspace(0, count - 1, time.n)
        return tapers(position, count).astype(np.float32)

    def _add_patch(
        self, panel: ndarray, operator: ShiftOperator, sweep: Sweep, patch: Patch, hertz: ndarray
    ) -> ndarray:
        """Add one patch's model to `panel`, and return its weights at `hertz`."""
        geometry, time = operator.geometry, operator.geometry.time
        covered = np.flatnonzero(patch.taper)
        begin, end = (
            (covered[0], covered[-1] + 1) if len(covered) and not patch.is_whole else (0, time.n)
        )
        data = patch.data[sweep.traces, begin:end] * patch.taper[begin:end]
        live = begin + np.flatnonzero((data != 0).any(axis=0))
        if not len(live):
            return np.zeros((geometry.rows, len(hertz)))
        start, stop = (0, time.n) if patch.is_whole else (live[0], live[-1] + 1)
        # Only the intercepts whose curves can meet the patch are solved for.
        early, late = (int(abs(shift) / time.d) + 16 for shift in geometry.shift_range)
        window = replace(
            geometry,
            time=Axis(stop - start, time.o + start * time.d, time.d),
            lead=min(late, start + geometry.lead),
            trail=min(early, time.n - stop + geometry.trail),
        )
        short = operator if patch.is_whole else ShiftOperator(window)
        part, used = sweep.solve(short, data[:, start - begin : stop - begin])
        first = start + geometry.lead - short.geometry.lead
        panel[:, first : first + part.shape[1]] += part
        return _at(hertz, used, short)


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
    data, fade = data.copy(), np.float32(0.6 * ramp(likeness, 0.1, 0.6))
    for source, target in zip(near, far, strict=True):
        muted = slice(0, tops[target] + 4)
        data[target, muted] += fade * data[source, muted] * (1 - traces.live[target, muted])
    return data


def _at(hertz: ndarray, weights: ndarray, operator: RadonOperator) -> ndarray:
    """Return weights by the operator's frequencies at other frequencies, `hertz`."""
    geometry, own = operator.geometry, operator.spectrum.hertz
    nearest = np.rint(np.interp(hertz, own, np.arange(len(own)))).astype(int)
    return weights[:, nearest] * ((hertz >= geometry.fmin) & (hertz <= geometry.fmax))


def _ringing(traces: Traces) -> float:
    """Return the period of a Ricker wavelet of the same bandwidth.

    A narrow band needs longer patches.
    """
    cycles, weights = traces.band.cycles, traces.band.power**2
    variance = np.average((cycles - np.average(cycles, weights=weights)) ** 2, weights=weights)
    return 0.2 / max(float(np.sqrt(variance)), 1e-9)
