"""Guitton's (14) and (15): the damped least-squares solution at each frequency.

There are several routes to the one solution. docs/methods.md says what each saves.
"""

import numpy as np
from numpy import ndarray

from ...base.threads import parallel_map, partition
from ...kernels import LANES, padded_to_lanes
from ...kernels.native.loading import call
from ...operators.bank import frequency_blocks
from ...operators.shift import ShiftOperator
from ...operators.spectral import phasor
from ...solvers.damped import damped, damped_inverse, damped_solution, damped_solution_in_reals
from .recursions import Recursions

# The condition number up to which normal equations in single precision hold four digits.
_SINGLE_ENOUGH = 3000
# The damping is at least this share of L'L's trace, which keeps eps=0 solvable where L has no rank,
# as at zero frequency.
_LEAST_DAMPING = 1e-11
# With fewer traces than this multiple of the slopes, (15) is the quicker system.
FEW_TRACES = 1.5
# Number of gathers from which LAPACK is quicker than the kernel. LAPACK factorizes once for all
# gathers, and the kernel once for each.
_WORTH_LAPACK = 6


class NormalEquations:
    """(L' W^2 L + damping) m = L' W^2 d at every frequency, W holding the trace `weights`."""

    def __init__(
        self, operator: ShiftOperator, weights: ndarray, eps2: float, beta: float | None
    ) -> None:
        self.operator, self.weights = operator, weights.astype(np.float64)
        self.key = operator.geometry.key, weights.tobytes(), eps2
        nx, slopes = operator.shape
        floor = _LEAST_DAMPING * slopes * (float(np.sum(self.weights**2)) or 1.0)
        self.damping = np.maximum(eps2 + (beta or 0.0) * np.log1p(operator.spectrum.bins), floor)
        self._recursions = Recursions(operator, self.weights, self.damping)
        self.has_few_traces = nx < FEW_TRACES * slopes

    def solve(self, spectra: ndarray) -> ndarray:
        """Solve the equations for gathers that share them.

        Parameters
        ----------
        spectra : ndarray of complex, shape (gathers, nx, nf)
            The lowest nf frequencies of the gathers.

        Returns
        -------
        ndarray of complex, shape (gathers, np, nf)
            The spectra of the panels.
        """
        operator, (gathers, _, count) = self.operator, spectra.shape
        models = np.empty((gathers, operator.shape[1], count), np.complex64)
        uncut = operator.uncut(operator.spectrum.hertz[:count]) if operator.compiled else 0
        if uncut < count:
            uncut -= uncut % LANES
        if uncut:
            self._recursions.solve(spectra, models, -(-uncut // LANES))
        if operator.compiled and self.has_few_traces and gathers < _WORTH_LAPACK:
            route, parts = self._by_cholesky, partition(count - uncut)
        else:
            route, parts = self._by_lapack, frequency_blocks(count - uncut, operator.shape)
        bins = [slice(uncut + part.start, uncut + part.stop) for part in parts]
        parallel_map(lambda at: route(at, spectra[..., at], models[..., at]), bins)
        return models

    @property
    def quick_stop(self) -> int:
        """Return the number of the frequency below which a stored inverse would save little."""
        quick = self._recursions.quick
        return min(quick.stop * LANES, len(self.damping)) if 4 * quick.start < quick.stop else 0

    def inverses(self, bins: slice) -> ndarray:
        """Return the matrices that take data to models at these frequencies."""
        inverses = damped_inverse(self._weighted_matrices(bins), self.damping[bins])
        return (inverses * self.weights).astype(np.complex64)

    def inverses_and_duals(self, bins: slice) -> tuple[ndarray, ndarray]:
        """Return the `inverses`, and the matrices W (W L L' W + damping)^-1 W."""
        matrices = self.operator.matrices(self.operator.spectrum.hertz[bins], np.complex128)
        both = np.outer(self.weights, self.weights)
        normal = damped(matrices @ matrices.conj().mT * both, self.damping[bins])
        duals = np.linalg.inv(normal) * both
        return (duals @ matrices).astype(np.complex64).conj().mT, duals

    def _by_lapack(self, bins: slice, spectra: ndarray, models: ndarray) -> None:
        operator, damping = self.operator, self.damping[bins]
        matrices, data = self._weighted_matrices(bins), spectra.T * self.weights[:, None]
        hertz = operator.spectrum.hertz[bins]
        if self.has_few_traces and operator.uncut(hertz) == len(hertz):
            # About the middle p, the columns of L pair up as conjugates, and so L L' is real.
            turns = np.outer(hertz, -operator.geometry.g * operator.geometry.p.values.mean())
            phases = phasor(turns, matrices.dtype.type)[..., None]
            models[:] = damped_solution_in_reals(matrices * phases, damping, data * phases).T
        else:
            models[:] = damped_solution(matrices, damping, data).T

    def _by_cholesky(self, bins: slice, spectra: ndarray, models: ndarray) -> None:
        """Solve by `kernels.antialiased`, which takes the traces with the fewest curves first."""
        geometry, hertz = self.operator.geometry, self.operator.spectrum.hertz[bins]
        live, p = np.flatnonzero(self.weights), geometry.p
        order = live[np.argsort(-geometry.g_step[live], kind="stable")]
        traces = padded_to_lanes(np.stack([geometry.g[order], self.weights[order]]))
        rising = (p.values * np.sign(p.d)).astype(np.float32)
        limits = self.operator.limits(hertz)[:, order]
        ranges = np.searchsorted(rising, -limits), np.searchsorted(rising, limits, "right")
        matrix = traces, p.o, p.d, hertz, padded_to_lanes(np.stack(ranges, 1, dtype="f8"))
        solved = np.zeros((len(hertz), p.n), np.complex64)
        for data, model in zip(spectra, models, strict=True):
            given = np.multiply(data[order].T, self.weights[order], dtype=np.complex64, order="C")
            if len(order):
                call("antialiased.solve", *matrix, self.damping[bins], given, solved)
            model[:] = solved.T

    def _weighted_matrices(self, bins: slice) -> ndarray:
        """Return W L at these frequencies, in single precision if the damping allows it."""
        operator, hertz = self.operator, self.operator.spectrum.hertz[bins]
        largest = operator.largest_power(hertz[0]) * self.weights.max() ** 2
        is_single = largest / self.damping[bins][0] < _SINGLE_ENOUGH
        matrices = operator.matrices(hertz, np.complex64 if is_single else np.complex128)
        matrices *= self.weights[:, None].astype(matrices.real.dtype)
        return matrices
