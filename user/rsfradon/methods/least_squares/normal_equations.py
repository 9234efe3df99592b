"""Equal routes to the damped least-squares solution at each frequency."""

from typing import Any

import numpy as np
from numpy import ndarray

from ...base.threads import parallel_map, partition
from ...kernels import LANES, MOST_LACKING, padded_to_lanes
from ...kernels.loading import call
from ...operators.bank import frequency_blocks
from ...operators.shift import ShiftOperator
from ...solvers.damped import damped_inverse, damped_solution, solve_through_real
from .recursions import MOST_TRACES, Recursions

# Condition number up to which single-precision normal equations hold 1e-4.
_SINGLE_ENOUGH = 3000


class NormalEquations:
    """(L' W^2 L + damping) m = L' W^2 d at every frequency."""

    def __init__(
        self, operator: ShiftOperator, weights: ndarray, eps2: float, beta: float | None
    ) -> None:
        self.operator, self.weights = operator, weights.astype(np.float64)
        self.key = np.hstack([operator.geometry.g, weights, eps2, operator.geometry.lead]).tobytes()
        # The floor keeps eps=0 solvable where L has no rank, as at zero frequency.
        floor = 1e-11 * operator.shape[1] * (float(np.sum(self.weights**2)) or 1.0)
        self.damping = np.maximum(eps2 + (beta or 0.0) * np.log1p(operator.spectrum.bins), floor)
        self._recursions = Recursions(operator, self.weights, self.damping)
        nx, slopes = operator.shape
        # The kernels of the cut-off work only in the space of the traces.
        self._has_kernels = operator.compiled and nx < 1.5 * slopes
        self._inverts_by_kernel = self._has_kernels and nx <= MOST_TRACES

    def inverses(self, block: slice) -> ndarray:
        if self._inverts_by_kernel:
            return self.inverses_and_duals(block)[0]
        inverses = self._solution(block, None)
        if (self.weights != 1).any():
            inverses *= self.weights
        return inverses.astype(np.complex64, copy=False)

    def inverses_and_duals(self, block: slice) -> tuple[ndarray, ndarray]:
        """Those, and W (W L L' W + damping)^-1 W."""
        operator, hertz = self.operator, self.operator.spectrum.hertz[block]
        if not self._inverts_by_kernel:
            matrices = operator.matrices(hertz, np.complex128)
            both = np.outer(self.weights, self.weights)
            duals = damped_inverse(matrices @ matrices.conj().mT * both, self.damping[block]) * both
            return (duals @ matrices).astype(np.complex64).conj().mT, duals
        (nx, slopes), (order, matrix) = operator.shape, self._nested_matrix(block)
        inverses, duals = (np.zeros((len(hertz), nx, n), np.complex64) for n in (slopes, nx))
        call("antialiased.invert", *matrix, self.damping[block], order, inverses, duals)
        return inverses.mT, duals

    @property
    def quick_stop(self) -> int:
        """Below this frequency number, a stored inverse would save little."""
        quick = self._recursions.quick
        return min(quick.stop * LANES, len(self.damping)) if 4 * quick.start < quick.stop else 0

    def solved_quickly(self, spectra: ndarray, dead: list[ndarray], models: ndarray) -> bool:
        """Fill in `models` up to `quick_stop`, if one factor can serve all these gathers."""
        count = min(self.quick_stop, spectra.shape[2])
        if not count or self._recursions.quick.start or max(map(len, dead)) > MOST_LACKING:
            return False
        lacking = np.zeros(spectra.shape[:2], bool)
        for row, traces in zip(lacking, dead, strict=True):
            row[traces] = True
        self._recursions.solve(spectra, models, 0, -(-count // LANES), lacking)
        return True

    def solve(self, spectra: ndarray, start: int = 0, most: int | None = None) -> ndarray:
        """Spectra (gathers, nx, frequencies from number `start`) to models, with nothing stored.

        With `most`, only so many frequencies are filled in.
        """
        operator, count = self.operator, most or spectra.shape[2]
        model = np.empty((len(spectra), operator.shape[1], spectra.shape[2]), np.complex64)
        hertz = operator.spectrum.hertz[start : start + count]
        whole = operator.uncut(hertz) if operator.compiled else 0
        if whole < count:
            whole -= whole % LANES
        if whole:
            self._recursions.solve(spectra, model, start, -(-whole // LANES))
        # The kernel factorizes for each gather anew.
        by_kernel, left = self._has_kernels and len(spectra) < 3, count - whole
        route = self._by_cholesky if by_kernel else self._by_lapack
        rest = partition(left) if by_kernel else frequency_blocks(left, operator.shape)

        def solve(block: slice) -> None:
            at = slice(block.start + whole, block.stop + whole)
            route(slice(at.start + start, at.stop + start), spectra[..., at], model[..., at])

        parallel_map(solve, rest)
        return model

    def _by_lapack(self, block: slice, spectra: ndarray, model: ndarray) -> None:
        model[:] = self._solution(block, spectra.T * self.weights[:, None]).T

    def _nested_matrix(self, block: slice) -> tuple[ndarray, tuple[Any, ...]]:
        """The live traces, and their rows of W L, as `kernels.antialiased` takes them."""
        geometry, hertz = self.operator.geometry, self.operator.spectrum.hertz[block]
        live, p = np.flatnonzero(self.weights), geometry.p
        order = live[np.argsort(-geometry.g_step[live], kind="stable")]
        traces = padded_to_lanes(np.stack([geometry.g[order], self.weights[order]]))
        rising = (p.values * np.sign(p.d)).astype(np.float32)
        limits = self.operator.limits(hertz)[:, order]
        ranges = [np.searchsorted(rising, *at) for at in ((-limits, "left"), (limits, "right"))]
        return order, (traces, p.o, p.d, hertz, np.ascontiguousarray(np.stack(ranges, axis=1)))

    def _by_cholesky(self, block: slice, spectra: ndarray, model: ndarray) -> None:
        order, matrix = self._nested_matrix(block)
        weights, solved = self.weights[order], np.zeros(model.shape[:0:-1], np.complex64)
        for data, panel in zip(spectra, model, strict=True):
            given = np.multiply(data[order].T, weights, dtype=np.complex64, order="C")
            if len(order):
                call("antialiased.solve", *matrix, self.damping[block], given, solved)
            panel[:] = solved.T

    def _solution(self, block: slice, data: ndarray | None) -> ndarray:
        """For weighted data, or without data the matrices. Single precision where it holds."""
        operator, weights, damping = self.operator, self.weights, self.damping[block]
        hertz, (nx, slopes) = operator.spectrum.hertz[block], operator.shape
        condition = operator.largest_power(hertz[0]) * weights.max() ** 2 / damping[0]
        real = nx < 1.5 * slopes and operator.uncut(hertz) == len(hertz)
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
