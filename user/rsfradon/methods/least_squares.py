"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

import threading
from collections import OrderedDict, deque
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..base.threads import parallel_map
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..operators.bank import MatrixBank
from ..operators.base import Pair
from ..operators.expanded import ExpandedOperator
from ..operators.shift import ShiftOperator
from ..operators.spectral import DenseOperator
from ..options.methods import LeastSquaresOptions
from ..solvers.cg import conjugate_gradients
from ..solvers.damped import noise_ratio
from .base import Arrays, Method, Needs, Workload, refitted
from .dense import DenseProblem
from .normal_equations import NormalEquations
from .traces import Traces

# Gathers from which a stored inverse beats Levinson's recursion for each.
_WORTH_A_BANK = 64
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
        self._banks: OrderedDict[bytes, MatrixBank] = OrderedDict()
        self._lock = threading.Lock()
        self._recent: deque[bytes] = deque(maxlen=8)
        self._gathers, self._is_uniform, self._bank_room = 1, True, 0

    def check(self, geometry: Geometry) -> None:
        if self.options.beta and not geometry.is_plain:
            raise RadonError("beta= needs a time-invariant curve on one p axis, and interp=sinc")

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=5.0, batch=48) if geometry.is_plain else super().needs(geometry)

    def reserve(self, workload: Workload) -> float:
        self._gathers, self._is_uniform = workload.gathers, workload.is_uniform
        if workload.geometry.is_plain:
            room, bank = workload.room, _bank_bytes(workload.traces, workload.geometry)
            # A line whose noise lies between two steps of the damping needs two.
            banks = min(max(2, 0.45 * room // bank), (room - 8 * workload.gather_bytes) // bank)
            self._bank_room = int(max(banks, 0)) * bank
        return self._bank_room

    def invert(self, operator: ExpandedOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        radon = operator.radon
        if not isinstance(radon, ShiftOperator) or any(
            traces.learns or traces.holes is not None for traces in gathers
        ):
            return super().invert(operator, gathers)
        return [{"panel": panel} for panel in self._panels(radon, gathers)]

    def invert_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        return refitted(partial(self._solve_one, operator, traces), operator, traces)

    def _solve_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        """In the time domain, the default damping is 1 % of the diagonal (Liu)."""
        radon = operator.radon
        if isinstance(radon, ShiftOperator):
            return {"panel": self._panels(radon, [traces])[0]}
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

    def _panels(self, operator: ShiftOperator, gathers: Sequence[Traces]) -> ndarray:
        data, weights = map(np.stack, zip(*(t.without_outliers() for t in gathers), strict=True))
        spectra = operator.data_spectrum.analyse(data)
        eps2 = self._eps_squared(operator, spectra, weights)
        groups: dict[bytes, list[int]] = {}
        for index, key in enumerate(np.column_stack([weights, eps2])):
            groups.setdefault(key.tobytes(), []).append(index)
        model = np.empty((len(data), operator.shape[1], spectra.shape[2]), np.complex64)

        def solve(members: list[int]) -> None:
            first = members[0]
            problem = NormalEquations(operator, weights[first], eps2[first], self.options.beta)
            model[members] = self._solve(problem, spectra[members], len(data))

        parallel_map(solve, [members for members in groups.values() if len(members) == 1])
        for members in groups.values():
            if len(members) > 1:
                solve(members)
        return operator.spectrum.synthesise(model)[:, None]

    def _eps_squared(self, operator: ShiftOperator, spectra: ndarray, weights: ndarray) -> ndarray:
        if self.options.eps is not None or self.options.beta:
            return np.full(len(spectra), (self.options.eps or 0.0) ** 2)
        ratios = parallel_map(
            lambda i: _noise(operator, spectra[i], weights[i]), range(len(spectra))
        )
        # Whole decades, so that the gathers of a line share few factorizations.
        decades = np.clip(np.rint(np.log10(ratios) + 0.4), -3, 0)
        mean_weight = (weights**2).sum(1) / np.maximum((weights > 0).sum(1), 1)
        return 10**decades * operator.shape[1] * mean_weight

    def _solve(self, problem: NormalEquations, spectra: ndarray, batch: int) -> ndarray:
        operator = problem.operator
        toeplitz = operator.compiled and operator.uncut(operator.spectrum.hertz) == spectra.shape[2]
        expected = self._gathers * len(spectra) / batch
        recurs = len(spectra) > 1 or (batch == 1 and self._is_uniform)
        wanted = recurs and expected >= (_WORTH_A_BANK if toeplitz else 3 * len(spectra))
        if bank := self._bank(problem, wanted):
            return bank.apply(spectra)
        return problem.solve(spectra)

    def _bank(self, problem: NormalEquations, wanted: bool) -> MatrixBank | None:
        """The stored inverse. A new one that does not fit may replace one that has gone idle."""
        nx, slopes = problem.operator.shape
        room = self._bank_room // _bank_bytes(nx, problem.operator.geometry)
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


def _bank_bytes(traces: int, geometry: Geometry) -> int:
    return 8 * traces * geometry.p.n * Spectrum.padded(geometry).size
