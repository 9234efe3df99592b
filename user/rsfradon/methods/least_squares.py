"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

import threading
from collections import OrderedDict, deque

import numpy as np
from numpy import ndarray

from ..grouping import Arrays, Members, in_groups
from ..operators.bank import MatrixBank, frequency_blocks
from ..operators.base import Pair, RadonOperator
from ..operators.expanded import Basis
from ..operators.shift import ShiftOperator
from ..settings import Settings
from ..solvers.cg import conjugate_gradients
from ..solvers.damped import damped_solution, noise_ratio, solve_through_real
from ..threads import shares, spread
from .base import Method, ScaledMethod

# Gathers from which a stored inverse beats Levinson's recursion for each.
_WORTH_A_BANK = 64
# Condition number up to which single-precision normal equations hold 1e-4.
_SINGLE_ENOUGH = 3000
_PROBE_ENERGIES = (0.03, 0.1, 0.2, 0.35)
_PROBE_TRACES = 24


class LeastSquares(Method):
    """Frequency by frequency, by whichever of three equal routes is fastest."""

    def __init__(self, settings: Settings, basis: Basis, gathers: int) -> None:
        super().__init__(settings, basis, gathers)
        self._banks: OrderedDict[bytes, MatrixBank] = OrderedDict()
        self._lock = threading.Lock()
        self._recent: deque[bytes] = deque(maxlen=8)

    def best_batch(self) -> int:
        return 48

    def invert(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        assert isinstance(operator, ShiftOperator)
        spectra = operator.spectrum.analyse(data)
        eps2 = self._eps_squared(operator, spectra, weights)

        def solve(members: Members) -> Arrays:
            problem = _Problem(operator, weights[members][0], eps2[members][0], self.settings.beta)
            return {"model": self._solve(problem, spectra[members], len(data))}

        model = in_groups(np.column_stack([weights, eps2]), solve)["model"]
        return {"panel": operator.spectrum.synthesise(model)[:, None]}

    def _eps_squared(self, operator: ShiftOperator, spectra: ndarray, weights: ndarray) -> ndarray:
        if self.settings.eps is not None or self.settings.beta:
            return np.full(len(spectra), (self.settings.eps or 0.0) ** 2)
        ratios = spread(lambda i: _noise(operator, spectra[i], weights[i]), range(len(spectra)))
        # Whole decades, so that the gathers of a line share few factorizations.
        decades = np.clip(np.rint(np.log10(ratios) + 0.4), -3, 0)
        mean_weight = (weights**2).sum(1) / np.maximum((weights > 0).sum(1), 1)
        return 10**decades * operator.shape[1] * mean_weight

    def _solve(self, problem: "_Problem", spectra: ndarray, batch: int) -> ndarray:
        operator = problem.operator
        toeplitz = operator.compiled and operator.cuts_nothing(operator.spectrum.hertz[-1])
        expected = self.gathers * len(spectra) / batch
        recurs = len(spectra) > 1 or (batch == 1 and self.settings.offset is None)
        wanted = recurs and expected >= (_WORTH_A_BANK if toeplitz else 3 * len(spectra))
        if bank := self._bank(problem, wanted):
            return bank.apply(spectra)
        return problem.by_levinson(spectra) if toeplitz else problem.directly(spectra)

    def _bank(self, problem: "_Problem", wanted: bool) -> MatrixBank | None:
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


class _Problem:
    """(L' W^2 L + damping) m = L' W^2 d at every frequency."""

    def __init__(
        self, operator: ShiftOperator, weights: ndarray, eps2: float, beta: float | None
    ) -> None:
        self.operator, self.weights = operator, weights.astype(np.float64)
        self.key = np.hstack([operator.geometry.offsets, weights, eps2]).tobytes()
        # The floor keeps eps=0 solvable where L has no rank, as at zero frequency.
        floor = 1e-11 * operator.shape[1] * (float(np.sum(self.weights**2)) or 1.0)
        self.damping = np.maximum(eps2 + (beta or 0.0) * np.log1p(operator.spectrum.bins), floor)

    def inverses(self, block: slice) -> ndarray:
        inverses = self._solution(block, None)
        if (self.weights != 1).any():
            inverses *= self.weights
        return inverses.astype(np.complex64, copy=False)

    def directly(self, spectra: ndarray) -> ndarray:
        model = np.empty((len(spectra), self.operator.shape[1], spectra.shape[2]), np.complex64)

        def solve(block: slice) -> None:
            data = spectra[:, :, block].T * self.weights[:, None]
            model[:, :, block] = self._solution(block, data).T

        spread(solve, frequency_blocks(spectra.shape[2], self.operator.shape))
        return model

    def by_levinson(self, spectra: ndarray) -> ndarray:
        from ..kernels import toeplitz

        geometry, spectrum = self.operator.geometry, self.operator.spectrum
        count, odd = -(-spectrum.size // 16), (0, len(self.weights) % 2)
        problem = (
            np.pad(geometry.g, odd),
            np.pad(self.weights**2, odd),
            geometry.p.o,
            geometry.p.d,
        )
        band = (spectrum.hertz[0], 1 / (spectrum.nfft * spectrum.dt))
        damping = np.resize(self.damping, 16 * count)
        result = np.empty((len(spectra), geometry.p.n, spectrum.size), np.complex64)

        def solve(gather: int) -> None:
            data = np.pad(spectra[gather], (odd, (0, 0))).astype(np.complex128).view("f8")
            model = np.empty(result.shape[1:], np.complex128)
            arguments = (data, model.view("f8"), *problem, *band, damping)
            spread(lambda part: toeplitz.solve(*arguments, part.start, part.stop), shares(count))
            result[gather] = model

        spread(solve, range(len(spectra)))
        return result

    def _solution(self, block: slice, data: ndarray | None) -> ndarray:
        """For weighted data, or without data the matrices. Single precision where it holds."""
        operator, weights, damping = self.operator, self.weights, self.damping[block]
        hertz, (nx, slopes) = operator.spectrum.hertz[block], operator.shape
        condition = operator.largest_power(hertz[0]) * weights.max() ** 2 / damping[0]
        real = nx < 1.5 * slopes and operator.cuts_nothing(hertz[-1])
        # With exact normal equations, rounding in L grows by the root of the condition only.
        single = condition < (10 * _SINGLE_ENOUGH if real and data is not None else _SINGLE_ENOUGH)
        matrices = operator.matrices(hertz, np.complex64 if single else np.complex128)
        is_weighted = (weights != 1).any()
        if is_weighted:
            matrices *= weights[:, None]
        if not real:
            return damped_solution(matrices, damping, data)
        normal, centres = operator.row_products(hertz)
        if is_weighted:
            normal *= np.outer(weights, weights)
        return solve_through_real(matrices, normal, centres, damping, data)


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


class IterativeLeastSquares(ScaledMethod):
    """For time-domain operators. Without eps=, the damping is 1 % of the diagonal (Liu)."""

    copies = 6.0

    def invert_one(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        w, eps = weights[:, None].astype(np.float32), self.settings.eps
        pair = Pair(lambda m: w * operator.forward(m), lambda d: operator.adjoint(w * d))
        damping = 0.01 * float(np.sum(w**2)) if eps is None else eps**2
        return {"panel": conjugate_gradients(pair, (w * data)[None], damping, self.settings.niter)}
