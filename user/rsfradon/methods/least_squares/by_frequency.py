"""Least squares, frequency by frequency, for the gathers of a batch that share a geometry."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY_DOUBLE
from ...conditioning.traces import Traces
from ...dsp.band import NYQUIST
from ...dsp.smoothing import ramp
from ...operators.shift import ShiftOperator
from ...options.common import TaskOptions
from ...options.methods import LeastSquaresOptions
from ...solvers.cg import energy
from ..base import Solution
from .damping import Damping, default_damping, least_safe_damping
from .normal_equations import NormalEquations
from .stored_inverse import InverseStore, serves_dead_traces

# The model fades out from this share of its top frequency, so that no bin comes in at once.
_FADED_FROM = 0.96
# A stored inverse serves a gather with up to this share of dead traces.
_MOST_DEAD = 0.25
# The misfit is measured at the frequencies below which these shares of the energy lie.
_MISFIT_QUANTILES = np.array([0.2, 0.5, 0.85])
# Those frequencies are found from every fourth trace.
_TRACE_STEP = 4


@dataclass
class System:
    """A system has one gather's `spectra` up to `top` Hz, one damping, and their `model`."""

    spectra: ndarray
    weights: ndarray
    top: float
    damping: Damping
    model: ndarray = field(init=False)


@dataclass(frozen=True)
class FrequencySolver:
    """The solver finds each gather's damping, and solves those that share one together."""

    operator: ShiftOperator
    options: LeastSquaresOptions
    store: InverseStore
    task: TaskOptions

    def solve(self, gathers: Sequence[Traces]) -> list[Solution]:
        systems = [self._systems(traces) for traces in gathers]
        every = (system for some in systems for system in some)
        for group in _grouped(every, lambda one: (self._filled(one).tobytes(), one.damping.eps2)):
            self._solve_group(group, len(gathers))
        return [self._solution(some) for some in systems]

    def _systems(self, traces: Traces) -> list[System]:
        """Return the gather's system, or two whose models are to be blended."""
        (data, weights), spectrum = traces.by_trace(), self.operator.data_spectrum
        if self.options.eps is not None or self.options.beta:
            spectra, eps2 = spectrum.analyse(data), (self.options.eps or 0) ** 2
            if self.task.subtracts:
                eps2 = max(eps2, least_safe_damping(self.operator, traces))
            return [System(spectra, weights, np.inf, Damping(eps2))]
        # Where no panel is written, a band that holds only noise can be left where it is.
        cycles = traces.band.top_to_subtract if self.task.subtracts else traces.band.top
        is_cut = not self.task.writes_panel and cycles < NYQUIST
        top = cycles / spectrum.dt / _FADED_FROM if is_cut else np.inf
        spectra = spectrum.up_to(top).analyse(data)
        dampings = default_damping(self.operator, traces)
        return [System(spectra, weights, top, damping) for damping in dampings]

    def _filled(self, system: System) -> ndarray:
        """Return the weights with ones for a few dead traces, which a stored inverse can skip."""
        is_dead = system.weights == 0
        can_skip = is_dead.mean() <= _MOST_DEAD and serves_dead_traces(*self.operator.shape)
        return np.where(is_dead & can_skip, 1, system.weights)

    def _solve_group(self, group: list[System], batch: int) -> None:
        """Give a model to each of these systems, which differ in their dead traces at most."""
        eps2, beta, filled = group[0].damping.eps2, self.options.beta, self._filled(group[0])
        count = max(one.spectra.shape[1] for one in group)
        common = NormalEquations(self.operator, filled, eps2, beta)
        stored = self.store.inverse(common, count, len(group), batch)
        split = common.quick_stop if stored else count
        for alike in _grouped(group, lambda one: one.weights.tobytes()):
            equations = NormalEquations(self.operator, alike[0].weights, eps2, beta)
            stop = min(split, max(one.spectra.shape[1] for one in alike))
            for one, model in zip(alike, equations.solve(_stacked(alike, 0, stop)), strict=True):
                one.model = model
        if stored:
            dead = [np.flatnonzero(one.weights != filled) for one in group]
            rests = stored.apply(_stacked(group, split, count), dead)
            for one, rest in zip(group, rests, strict=True):
                one.model = np.hstack([one.model, rest])

    def _solution(self, systems: list[System]) -> Solution:
        """Return the panel of a gather's systems, blended, and faded out at the band's top."""
        first = systems[0]
        band = self.operator.spectrum.lowest(first.spectra.shape[1])
        fade = ramp(band.hertz / first.top, 1, _FADED_FROM).astype(np.float32)
        model = first.model[:, : band.size] * (fade * first.damping.share)
        for other in systems[1:]:
            model += other.model[:, : band.size] * (fade * other.damping.share)
        panel = band.synthesise(model)
        return Solution(panel[None], top=band.hertz[-1], misfit=self._misfit(first, model, panel))

    def _misfit(self, system: System, model: ndarray, panel: ndarray) -> float:
        """Return the worst misfit at three frequencies, or the share that the tau axis cuts off."""
        running = np.cumsum(
            np.sum(abs(system.spectra[::_TRACE_STEP]).astype(np.float64) ** 2, axis=0)
        )
        bins = np.searchsorted(running, running[-1] * _MISFIT_QUANTILES)
        matrices = self.operator.matrices(self.operator.spectrum.hertz[bins])
        given, fit = system.spectra[:, bins].T, (matrices @ model[:, bins].T[..., None])[..., 0]
        left, whole = (
            np.sum(abs(one * system.weights.astype(np.float64)) ** 2, axis=1)
            for one in (given - fit, given)
        )
        cut_off = 1 - energy(panel) / (2 * energy(model.view(np.float32)) or 1.0)
        return max(
            float(np.max(left / (whole + TINY_DOUBLE))), float(np.nan_to_num(cut_off, nan=1)) / 2
        )


def _grouped(systems: Iterable[System], key: Callable[[System], Hashable]) -> list[list[System]]:
    groups: dict[Hashable, list[System]] = {}
    for system in systems:
        groups.setdefault(key(system), []).append(system)
    return list(groups.values())


def _stacked(systems: list[System], start: int, stop: int) -> ndarray:
    """Return the systems' spectra from bin `start` to `stop`, with zeros above each one's top."""
    stacked = np.zeros((len(systems), len(systems[0].spectra), stop - start), np.complex64)
    for place, system in zip(stacked, systems, strict=True):
        part = system.spectra[:, start:stop]
        place[:, : part.shape[1]] = part
    return stacked
