"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..base.threads import parallel_map
from ..geometry import Geometry
from ..operators.base import Pair
from ..operators.expanded import ExpandedOperator
from ..operators.shift import ShiftOperator
from ..operators.spectral import DenseOperator
from ..options.methods import LeastSquaresOptions
from ..solvers.cg import conjugate_gradients
from ..solvers.cg import energy as energy_of
from ..solvers.damped import noise_ratio
from .base import Arrays, Method, Needs, Workload, refitted
from .dense import DenseProblem
from .normal_equations import NormalEquations
from .stored_inverse import InverseStore, serves_dead_traces
from .traces import Traces

_PROBE_ENERGIES = (0.03, 0.1, 0.2, 0.35)
_PROBE_TRACES = 24


class LeastSquares(Method[LeastSquaresOptions]):
    """m = (L' W^2 L + eps^2 + beta log(k + 1))^-1 L' W^2 d at each frequency index k.

    d is (nx, nt) and m (np, ntau), in the same units; W holds the trace weights. Gathers
    that can share an inverse have it stored. A time-domain L takes conjugate gradients.
    """

    Options = LeastSquaresOptions
    linear = True

    def __init__(self, options: LeastSquaresOptions) -> None:
        super().__init__(options)
        self._store = InverseStore()

    def check(self, geometry: Geometry) -> None:
        if self.options.beta and not geometry.is_plain:
            raise RadonError("beta= needs a time-invariant curve on one p axis, and interp=sinc")

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=5.0, batch=24) if geometry.is_plain else super().needs(geometry)

    def reserve(self, workload: Workload) -> float:
        return self._store.reserve(workload) if workload.geometry.is_plain else 0

    def invert(self, operator: ExpandedOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        radon = operator.radon
        if not isinstance(radon, ShiftOperator) or any(
            traces.learns or traces.holes is not None for traces in gathers
        ):
            return super().invert(operator, gathers)
        return self._panels(radon, gathers)

    def invert_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        return refitted(partial(self._solve_one, operator, traces), operator, traces)

    def _solve_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        """In the time domain, the default damping is 1 % of the diagonal (Liu)."""
        radon = operator.radon
        if isinstance(radon, ShiftOperator):
            return {"panel": self._panels(radon, [traces])[0]["panel"]}
        data, weights = traces.without_outliers()
        w, eps = weights[:, None].astype(np.float32), self.options.eps
        if isinstance(radon, DenseOperator):
            return {"panel": DenseProblem(radon, data, weights, eps).reweighted(1, 0)}
        pair = Pair(lambda m: w * radon.forward(m), lambda d: radon.adjoint(w * d))
        damping = 0.01 * float(np.sum(w**2)) if eps is None else eps**2
        given = (w * (data / traces.peak))[None]
        return {
            "panel": conjugate_gradients(pair, given, damping, self.options.niter) * traces.peak
        }

    def _panels(self, operator: ShiftOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        """With "top" and "unfitted"."""
        spectrum, options = operator.spectrum, self.options
        prepared = parallel_map(partial(self._prepared, operator), gathers)
        groups: dict[tuple[bytes, float], list[_Prepared]] = {}
        for one in prepared:
            groups.setdefault((one.shared_weights.tobytes(), one.eps2), []).append(one)
        for (_, eps2), members in groups.items():
            problem = NormalEquations(operator, members[0].shared_weights, eps2, options.beta)
            self._solve_together(problem, members, len(gathers))

        def finish(one: _Prepared) -> Arrays:
            model = np.ascontiguousarray(one.shared_model)
            if count := one.spectra.shape[1] - model.shape[1]:
                problem = NormalEquations(operator, one.weights, one.eps2, options.beta)
                model = problem.solve(one.spectra[None], 0, count)[0]
                model[:, count:] = one.shared_model
            panel = spectrum.lowest(one.spectra.shape[1]).synthesise(model)
            top = spectrum.hertz[one.spectra.shape[1] - 1]
            unfitted = _unfitted(operator, one, model, panel)
            return {"panel": panel[None], "top": top, "unfitted": unfitted}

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

    def _prepared(self, operator: ShiftOperator, traces: Traces) -> "_Prepared":
        data, weights = traces.without_outliers()
        spectrum, options = operator.data_spectrum, self.options
        is_adaptive = options.eps is None and not options.beta
        if is_adaptive and traces.treatment.remove_bias:
            # No panel is written, so a band that holds only noise can be left where it is.
            spectrum = spectrum.up_to(traces.top)
        spectra = spectrum.analyse(data)
        middle = traces.order[np.argsort(operator.geometry.g[traces.order], kind="stable")]
        middle = middle[max(0, (len(middle) - _PROBE_TRACES) // 2) :][:_PROBE_TRACES]
        energy = np.cumsum((abs(spectra[middle]).astype(np.float64) ** 2).sum(axis=0))
        eps2 = (options.eps or 0.0) ** 2
        if is_adaptive and len(middle):
            # Whole decades, so that the gathers of a line share few factorizations.
            decades = np.clip(
                np.rint(np.log10(_noise(operator, spectra, middle, energy)) + 0.4), -3, 0
            )
            eps2 = 10**decades * operator.shape[1] * float(np.mean(weights[weights > 0] ** 2))
        dead = np.flatnonzero(weights == 0)
        if len(dead) > len(weights) / 4 or not serves_dead_traces(len(weights), operator.geometry):
            dead = dead[:0]
        shared = weights.copy()
        shared[dead] = 1
        return _Prepared(
            spectra, weights, shared, dead, eps2, energy, np.zeros((operator.shape[1], 0))
        )


@dataclass
class _Prepared:
    """`shared_weights` are 1 on the `dead` traces, which a stored inverse can do without.

    `energy` is that of the middle traces, added up over frequency. `shared_model` holds
    the highest frequencies, as far as they were solved together with other gathers.
    """

    spectra: ndarray
    weights: ndarray
    shared_weights: ndarray
    dead: ndarray
    eps2: float
    energy: ndarray
    shared_model: ndarray


def _noise(operator: ShiftOperator, spectra: ndarray, middle: ndarray, energy: ndarray) -> float:
    """Noise over signal in the middle traces, at low frequencies, where L explains least."""
    bins = np.searchsorted(energy, energy[-1] * np.array(_PROBE_ENERGIES))
    products, centres = operator.row_products(operator.spectrum.hertz[bins], middle)
    return noise_ratio(
        products / operator.shape[1], spectra[middle[:, None], bins].T * centres.conj()
    )


def _unfitted(operator: ShiftOperator, one: _Prepared, model: ndarray, panel: ndarray) -> ndarray:
    """The worst misfit at three frequencies, or else the share that the tau axis has cut off."""
    bins = np.searchsorted(one.energy, one.energy[-1] * np.array([0.2, 0.5, 0.85]))
    given = one.spectra[:, bins].T * one.weights
    fit = operator.forward_at(operator.spectrum.hertz[bins], model[:, bins].T)
    left = given - fit * one.weights
    scale = np.float32(abs(given).max() or 1)
    misfit = (abs(left / scale) ** 2).sum(axis=1) / ((abs(given / scale) ** 2).sum(axis=1) + 1e-30)
    with np.errstate(over="ignore", invalid="ignore"):
        cut_off = 1 - energy_of(panel) / (2 * energy_of(model.view("f4")) or 1.0)
    return np.maximum(misfit.max(), (1 if math.isnan(cut_off) else cut_off) / 2)
