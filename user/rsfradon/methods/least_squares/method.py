"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import cast

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...base.threads import parallel_map
from ...conditioning.traces import Traces
from ...dsp.smoothing import ramp
from ...dsp.band import NYQUIST
from ...geometry import Geometry
from ...operators.base import Pair
from ...operators.expanded import ExpandedOperator
from ...operators.shift import ShiftOperator
from ...options.methods import LeastSquaresOptions
from ...solvers.cg import conjugate_gradients
from ...solvers.cg import energy as energy_of
from ...solvers.damped import noise_ratio, probe_bins
from ..base import Method, Needs, Problem, Solution, Workload, refitted
from ..dense import DenseProblem
from .normal_equations import NormalEquations
from .stored_inverse import InverseStore, serves_dead_traces

_PROBE_TRACES = 24
# The model fades out from this share of its top frequency, so that no bin comes in at once.
_FADED_FROM = 0.96


class LeastSquares(Method[LeastSquaresOptions]):
    """m = (L' W^2 L + eps^2 + beta log(k + 1))^-1 L' W^2 d at each frequency index k.

    d is (nx, nt) and m (np, ntau), in the same units; W holds the trace weights. Gathers
    that can share an inverse have it stored. A time-domain L takes conjugate gradients.
    """

    Options = LeastSquaresOptions
    linear = True
    # Surface waves are often aliased, and must still show.
    for_spectra = MappingProxyType({"aa": False})

    def __init__(self, options: LeastSquaresOptions, writes_panel: bool = True) -> None:
        super().__init__(options, writes_panel)
        self._store = InverseStore()

    def check(self, geometry: Geometry) -> None:
        if self.options.beta and not geometry.is_plain:
            raise RadonError("beta= needs a time-invariant curve on one p axis, and interp=sinc")

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=5.0, batch=24) if geometry.is_plain else super().needs(geometry)

    def reserve(self, workload: Workload) -> float:
        return self._store.reserve(workload) if workload.geometry.is_plain else 0

    def invert(self, operator: ExpandedOperator, problems: Sequence[Problem]) -> list[Solution]:
        is_one_pass = not any(one.can_revise or one.traces.holes is not None for one in problems)
        if is_one_pass and operator.geometry.is_plain:
            return self._by_frequency(operator, [problem.traces for problem in problems])
        return super().invert(operator, problems)

    def invert_one(self, operator: ExpandedOperator, problem: Problem) -> Solution:
        return refitted(partial(self._solve_one, operator), operator, problem)

    def _solve_one(self, operator: ExpandedOperator, traces: Traces) -> Solution:
        geometry, eps = operator.geometry, self.options.eps
        if geometry.is_plain:
            return self._by_frequency(operator, [traces])[0]
        data, weights = traces.by_trace()
        if geometry.is_dense:
            return Solution(DenseProblem(geometry, data, weights, eps).reweighted(1, 0))
        radon, w = operator.radon, weights[:, None].astype(np.float32)
        pair = Pair(lambda m: w * radon.forward(m), lambda d: radon.adjoint(w * d))
        # Liu's damping is 1% of the diagonal.
        damping = 0.01 * float(np.sum(w**2)) if eps is None else eps**2
        return Solution(conjugate_gradients(pair, (w * data)[None], damping, self.options.niter))

    def _by_frequency(
        self, expanded: ExpandedOperator, gathers: Sequence[Traces]
    ) -> list[Solution]:
        operator = cast(ShiftOperator, expanded.radon)
        spectrum, options = operator.spectrum, self.options
        prepared = parallel_map(partial(self._prepared, operator), gathers)
        groups: dict[tuple[bytes, float], list[_Prepared]] = {}
        for one in (one for parts in prepared for one in parts):
            groups.setdefault((one.shared_weights.tobytes(), one.eps2), []).append(one)
        for (_, eps2), members in groups.items():
            problem = NormalEquations(operator, members[0].shared_weights, eps2, options.beta)
            self._solve_together(problem, members, len(gathers))

        def model_of(one: _Prepared) -> ndarray:
            model = np.ascontiguousarray(one.shared_model)
            if count := one.spectra.shape[1] - model.shape[1]:
                problem = NormalEquations(operator, one.weights, one.eps2, options.beta)
                model = problem.solve(one.spectra[None], 0, count)[0]
                model[:, count:] = one.shared_model
            return model

        def finish(parts: list[_Prepared]) -> Solution:
            one, model = parts[0], model_of(parts[0])
            for other in parts[1:]:
                model += np.float32(other.share) * (model_of(other) - model)
            band = spectrum.lowest(one.spectra.shape[1])
            if one.top < np.inf:
                model *= ramp(band.hertz / one.top, 1, _FADED_FROM).astype(np.float32)
            panel, top = band.synthesise(model), band.hertz[-1]
            return Solution(panel[None], top=top, misfit=_unfitted(operator, one, model, panel))

        return parallel_map(finish, prepared)

    def _solve_together(
        self, problem: NormalEquations, members: list["_Prepared"], batch: int
    ) -> None:
        """As far as that pays: the lowest frequencies by one factor, the rest by one inverse."""
        count, start = max(one.spectra.shape[1] for one in members), problem.quick_stop
        dead = [one.dead for one in members]
        stored = self._store.inverse(problem, count, len(members), batch) if start < count else None
        if not stored and (len(members) == 1 or (start < count and any(map(len, dead)))):
            return
        spectra = np.empty((len(members), problem.operator.shape[0], count), np.complex64)
        for place, one in zip(spectra, members, strict=True):
            place[:, : one.spectra.shape[1]], place[:, one.spectra.shape[1] :] = one.spectra, 0
        models = np.empty((len(members), problem.operator.shape[1], count), np.complex64)
        first = 0 if problem.solved_quickly(spectra, dead, models) else start
        if start < count:
            rest = spectra[..., start:]
            models[..., start:] = stored.apply(rest, dead) if stored else problem.solve(rest, start)
        for one, model in zip(members, models, strict=True):
            one.shared_model = model[:, first : one.spectra.shape[1]]

    def _prepared(self, operator: ShiftOperator, traces: Traces) -> list["_Prepared"]:
        """Return the gather's spectra with their damping, or with two whose models are blended."""
        data, weights = traces.by_trace()
        spectrum, options = operator.data_spectrum, self.options
        is_adaptive = options.eps is None and not options.beta
        top = np.inf
        if is_adaptive and not self.writes_panel and traces.band.top < NYQUIST:
            # No panel is written, so a band that holds only noise can be left where it is.
            top = traces.band.top / spectrum.dt / _FADED_FROM
            spectrum = spectrum.up_to(top)
        spectra = spectrum.analyse(data)
        middle = traces.order[np.argsort(operator.geometry.g[traces.order], kind="stable")]
        middle = middle[max(0, (len(middle) - _PROBE_TRACES) // 2) :][:_PROBE_TRACES]
        energy = np.cumsum((abs(spectra[middle]).astype(np.float64) ** 2).sum(axis=0))
        dampings = [((options.eps or 0.0) ** 2, 1.0)]
        if is_adaptive and len(middle):
            diagonal = operator.shape[1] * float(np.mean(weights[weights > 0] ** 2))
            ratios = _nearest_decades(1.5 * _noise(operator, spectra, middle, energy))
            dampings = [(ratio * diagonal, share) for ratio, share in ratios]
        dead = np.flatnonzero(weights == 0)
        if len(dead) > len(weights) / 4 or not serves_dead_traces(len(weights), operator.geometry):
            dead = dead[:0]
        shared = weights.copy()
        shared[dead] = 1
        nothing = np.zeros((operator.shape[1], 0))
        return [
            _Prepared(spectra, weights, shared, dead, eps2, share, energy, top, nothing)
            for eps2, share in dampings
        ]


@dataclass
class _Prepared:
    """`shared_weights` are 1 on the `dead` traces, which a stored inverse can do without.

    `energy` is that of the middle traces, added up over frequency to `top`. `shared_model` holds
    the highest frequencies, as far as they were solved together with other gathers.
    """

    spectra: ndarray
    weights: ndarray
    shared_weights: ndarray
    dead: ndarray
    eps2: float
    share: float
    energy: ndarray
    top: float
    shared_model: ndarray


def _nearest_decades(ratio: float) -> list[tuple[float, float]]:
    """Return the power of ten from 0.0001 to 1 that is nearest, or two, each with its share.

    The gathers of a line then share few factorizations, and no result jumps between them.
    """
    decade, rest = divmod(float(np.clip(np.log10(ratio), -4, 0)), 1)
    upper = float(ramp(rest, 0.42, 0.58))
    return [(10 ** (decade + i), share) for i, share in enumerate((1 - upper, upper)) if share]


def _noise(operator: ShiftOperator, spectra: ndarray, middle: ndarray, energy: ndarray) -> float:
    """Noise over signal in the middle traces, at low frequencies, where L explains least."""
    bins, weights = probe_bins(energy)
    products, centres = operator.row_products(operator.spectrum.hertz[bins], middle)
    data = spectra[middle[:, None], bins].T * centres.conj()
    return noise_ratio(products / operator.shape[1], data, weights)


def _unfitted(operator: ShiftOperator, one: _Prepared, model: ndarray, panel: ndarray) -> float:
    """Return the worst misfit at three frequencies, or the share that the tau axis cuts off."""
    bins = np.searchsorted(one.energy, one.energy[-1] * np.array([0.2, 0.5, 0.85]))
    given = one.spectra[:, bins].T * one.weights
    fit = operator.forward_at(operator.spectrum.hertz[bins], model[:, bins].T)
    left = given - fit * one.weights
    scale = np.float32(abs(given).max() or 1)
    misfit = (abs(left / scale) ** 2).sum(axis=1) / ((abs(given / scale) ** 2).sum(axis=1) + 1e-30)
    with np.errstate(over="ignore", invalid="ignore"):
        cut_off = 1 - energy_of(panel) / (2 * energy_of(model.view("f4")) or 1.0)
    return max(float(misfit.max()), (1 if math.isnan(cut_off) else cut_off) / 2)
