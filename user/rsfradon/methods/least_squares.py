"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

import threading
from collections import OrderedDict, deque
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..grouping import Arrays, Members, in_groups
from ..operators.bank import MatrixBank
from ..operators.base import Pair, RadonOperator
from ..operators.expanded import Basis, ExpandedOperator
from ..operators.shift import ShiftOperator
from ..settings import Settings
from ..solvers.cg import conjugate_gradients
from ..solvers.damped import noise_ratio
from ..threads import spread
from .base import GatherMethod, Method, refitted
from .normal_equations import NormalEquations

# Gathers from which a stored inverse beats Levinson's recursion for each.
_WORTH_A_BANK = 64
_PROBE_ENERGIES = (0.03, 0.1, 0.2, 0.35)
_PROBE_TRACES = 24


class LeastSquares(Method):
    """Frequency by frequency, by a stored inverse where gathers can share one."""

    linear = True

    def __init__(self, settings: Settings, basis: Basis, gathers: int) -> None:
        super().__init__(settings, basis, gathers)
        self._banks: OrderedDict[bytes, MatrixBank] = OrderedDict()
        self._lock = threading.Lock()
        self._recent: deque[bytes] = deque(maxlen=8)

    def best_batch(self) -> int:
        return 48

    def invert(self, operator: RadonOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        def solve(traces: Traces) -> Arrays:
            return {"panel": self._panels(operator, [traces])[0]}

        if any(traces.learns for traces in gathers):
            expanded = ExpandedOperator(operator, self.basis)
            return spread(lambda one: refitted(partial(solve, one), expanded, one), gathers)
        return [{"panel": panel} for panel in self._panels(operator, gathers)]

    def _panels(self, operator: RadonOperator, gathers: Sequence[Traces]) -> ndarray:
        assert isinstance(operator, ShiftOperator)
        data, weights = map(np.stack, zip(*(t.without_outliers() for t in gathers), strict=True))
        spectra = operator.data_spectrum.analyse(data)
        eps2 = self._eps_squared(operator, spectra, weights)

        def solve(members: Members) -> Arrays:
            problem = NormalEquations(
                operator, weights[members][0], eps2[members][0], self.settings.beta
            )
            return {"model": self._solve(problem, spectra[members], len(data))}

        model = in_groups(np.column_stack([weights, eps2]), solve)["model"]
        return operator.spectrum.synthesise(model)[:, None]

    def _eps_squared(self, operator: ShiftOperator, spectra: ndarray, weights: ndarray) -> ndarray:
        if self.settings.eps is not None or self.settings.beta:
            return np.full(len(spectra), (self.settings.eps or 0.0) ** 2)
        ratios = spread(lambda i: _noise(operator, spectra[i], weights[i]), range(len(spectra)))
        # Whole decades, so that the gathers of a line share few factorizations.
        decades = np.clip(np.rint(np.log10(ratios) + 0.4), -3, 0)
        mean_weight = (weights**2).sum(1) / np.maximum((weights > 0).sum(1), 1)
        return 10**decades * operator.shape[1] * mean_weight

    def _solve(self, problem: NormalEquations, spectra: ndarray, batch: int) -> ndarray:
        operator = problem.operator
        toeplitz = operator.compiled and operator.uncut(operator.spectrum.hertz) == spectra.shape[2]
        expected = self.gathers * len(spectra) / batch
        recurs = len(spectra) > 1 or (batch == 1 and self.settings.offset is None)
        wanted = recurs and expected >= (_WORTH_A_BANK if toeplitz else 3 * len(spectra))
        if bank := self._bank(problem, wanted):
            return bank.apply(spectra)
        return problem.solve(spectra)

    def _bank(self, problem: NormalEquations, wanted: bool) -> MatrixBank | None:
        """The stored inverse. A new one that does not fit may replace one that has gone idle."""
        nx, slopes = problem.operator.shape
        room = self.keep_bytes // (8 * nx * slopes * problem.operator.spectrum.size)
        with self._lock:
            if problem.key in self._banks:
                self._banks.move_to_end(problem.key)
            elif (
                wanted
                and room
                and (len(self._banks) < room or next(iter(self._banks)) not in self._recent)
            ):
                self._banks[problem.key] = MatrixBank(problem.inverses, (slopes, nx), keep=True)
                while len(self._banks) > room:
                    self._banks.popitem(last=False)
            if wanted:
                self._recent.append(problem.key)
            return self._banks.get(problem.key)


def _noise(operator: ShiftOperator, spectra: ndarray, weights: ndarray) -> float:
    """Noise over signal in the middle traces, at low frequencies, where L explains least."""
    live = np.flatnonzero(weights)
    live = live[np.argsort(operator.geometry.g[live], kind="stable")]
    live = live[max(0, (len(live) - _PROBE_TRACES) // 2) :][:_PROBE_TRACES]
    if not len(live):
        return 1.0
    data = spectra[live].astype(np.complex128)
    energy = np.cumsum((data.real**2 + data.imag**2).sum(axis=0))
    bins = np.searchsorted(energy, energy[-1] * np.array(_PROBE_ENERGIES))
    products, centres = operator.row_products(operator.spectrum.hertz[bins], live)
    return noise_ratio(products / operator.shape[1], data[:, bins].T * centres.conj())


class IterativeLeastSquares(GatherMethod):
    """For time-domain operators. Without eps=, the damping is 1 % of the diagonal (Liu)."""

    copies = 6.0
    linear = True

    def invert_one(self, operator: RadonOperator, traces: Traces) -> Arrays:
        def solve() -> Arrays:
            data, weights = traces.without_outliers()
            w, eps = weights[:, None].astype(np.float32), self.settings.eps
            pair = Pair(lambda m: w * operator.forward(m), lambda d: operator.adjoint(w * d))
            damping = 0.01 * float(np.sum(w**2)) if eps is None else eps**2
            given = (w * (data / traces.peak))[None]
            panel = conjugate_gradients(pair, given, damping, self.settings.niter)
            return {"panel": panel * traces.peak}

        return refitted(solve, ExpandedOperator(operator, self.basis), traces)
