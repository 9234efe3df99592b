"""Guitton's steering weights (18)-(24), in patches."""

from dataclasses import replace
from functools import partial
from types import MappingProxyType

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..dsp.mutes import faded_into_mute
from ..dsp.spectra import frequencies
from ..geometry import Axis, Geometry
from ..operators.base import RadonOperator
from ..operators.expanded import Basis, ExpandedOperator, tapers
from ..operators.shift import ShiftOperator
from ..operators.spectral import DenseOperator
from ..options.methods import SteerOptions
from .base import Arrays, Method, Needs, refitted
from .dense import DenseProblem
from .steer_passes import Patch, Sweep, steer_bands
from .traces import Traces

# Dominant periods from one patch to the next. Moveouts change with time, but a taper
# that is short beside a moveout changes the amplitude along it.
_PATCH_STEP = 17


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
    def side_outputs(self) -> tuple[str, ...]:
        return ("wout",) if self.options.wout else ()

    def check(self, geometry: Geometry) -> None:
        length = self.options.tpatch
        if length is not None and length < 16 * geometry.time.d:
            raise RadonError(f"tpatch={length:g} is shorter than 16 samples")

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=10.0, kernels=True)

    def invert_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        solve = partial(self._one_pass, operator.radon, operator.basis, traces)
        return refitted(solve, operator, traces)

    def _one_pass(self, operator: RadonOperator, basis: Basis, traces: Traces) -> Arrays:
        geometry, (data, weights) = operator.geometry, traces.without_outliers()
        data = data / traces.peak
        if not geometry.third:
            data = faded_into_mute(data, traces.live, traces.order, traces.period)
        if self.options.eps is None:
            weights = weights / (weights.max() or 1)
        hertz, windows = (
            frequencies(geometry.time).values[: None if self.options.wout else 0],
            self._time_tapers(traces),
        )
        panel = np.zeros((basis.count, geometry.rows, geometry.tau.n), np.float32)
        steering = np.zeros((geometry.rows, len(hertz)), np.float32)
        for k, share in enumerate(basis.at(geometry.offsets, geometry.curve)):
            chosen = np.flatnonzero((share > 0) & (weights > 0))
            if not len(chosen):
                continue
            if isinstance(operator, ShiftOperator):
                top = traces.top if self.options.eps is None else np.inf
                sweep = Sweep(geometry, weights, chosen, top, self.options)
            for taper in windows:
                patch = Patch(data, taper, weights, chosen, len(windows) == 1)
                if isinstance(operator, ShiftOperator):
                    used = self._add_patch(panel[k], operator, sweep, patch, hertz)
                elif isinstance(operator, DenseOperator):
                    only = np.where(share > 0, weights, 0)
                    problem = DenseProblem(operator, data * taper, only, self.options.eps)
                    part, used = problem.steered(self.options.power, self.options.memory)
                    panel[k], used = panel[k] + part[0], _at(hertz, used, operator)
                else:
                    part, used = steer_bands(operator, patch, traces, self.options, hertz)
                    panel[k] += part
                np.maximum(steering, used, out=steering)
        return {"panel": panel * traces.peak} | ({"wout": steering} if self.options.wout else {})

    def _time_tapers(self, traces: Traces) -> ndarray:
        time, length = traces.geometry.time, self.options.tpatch
        live = np.flatnonzero(traces.live.any(axis=0))
        if length is None and traces.geometry.is_plain and len(live):
            span = live[-1] + 1 - live[0]
            count = max(1, round(span / (_PATCH_STEP * max(traces.period, _ringing(traces)))))
            position = (np.arange(time.n) - live[0]) * count / span - 0.5
        elif length is None or length >= time.n * time.d:
            return np.ones((1, time.n), np.float32)
        else:
            count = 1 + round(2 * time.n * time.d / length)
            position = np.linspace(0, count - 1, time.n)
        return tapers(position, count).astype(np.float32)

    def _add_patch(
        self, panel: ndarray, operator: ShiftOperator, sweep: Sweep, patch: Patch, hertz: ndarray
    ) -> ndarray:
        """Adds to `panel`, and returns the weights at `hertz`."""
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


def _at(hertz: ndarray, weights: ndarray, operator: RadonOperator) -> ndarray:
    """From the operator's frequencies to others."""
    geometry, own = operator.geometry, operator.spectrum.hertz
    nearest = np.rint(np.interp(hertz, own, np.arange(len(own)))).astype(int)
    return weights[:, nearest] * ((hertz >= geometry.fmin) & (hertz <= geometry.fmax))


def _ringing(traces: Traces) -> float:
    """The period of a Ricker wavelet of the same bandwidth: a narrow band needs longer patches."""
    cycles, weights = np.linspace(0, 0.5, len(traces.spectrum)), traces.spectrum**2
    variance = np.average((cycles - np.average(cycles, weights=weights)) ** 2, weights=weights)
    return 0.2 / max(float(np.sqrt(variance)), 1e-9)
