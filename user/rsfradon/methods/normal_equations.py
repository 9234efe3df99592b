"""Equal routes to the damped least-squares solution at each frequency."""

from functools import cached_property, partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map, partition
from ..kernels import LANES, padded_to_lanes
from ..kernels.loading import call
from ..operators.bank import frequency_blocks
from ..operators.shift import ShiftOperator
from ..solvers.damped import damped_inverse, damped_solution, solve_through_real

# Condition number up to which single-precision normal equations hold 1e-4.
_SINGLE_ENOUGH = 3000
# For `kernels.cauchy`: the least gap between angles, in turns, times the damping; their span;
# and the traces whose factor it may hold.
_LEAST_APART, _MOST_TURNS, _MOST_QUICK_TRACES = 3e-11, 0.9, 320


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

    def inverses(self, block: slice) -> ndarray:
        nx, slopes = self.operator.shape
        if self.operator.compiled and nx < 1.5 * slopes:
            return self.inverses_and_duals(block)[0]
        inverses = self._solution(block, None)
        if (self.weights != 1).any():
            inverses *= self.weights
        return inverses.astype(np.complex64, copy=False)

    def inverses_and_duals(self, block: slice) -> tuple[ndarray, ndarray]:
        """Those, and W (W L L' W + damping)^-1 W."""
        operator, hertz = self.operator, self.operator.spectrum.hertz[block]
        if not operator.compiled:
            matrices = operator.matrices(hertz, np.complex128)
            both = np.outer(self.weights, self.weights)
            duals = damped_inverse(matrices @ matrices.conj().mT * both, self.damping[block]) * both
            return (duals @ matrices).astype(np.complex64).conj().mT, duals
        (nx, slopes), (order, matrix) = operator.shape, self._nested_matrix(block)
        inverses, duals = (np.zeros((len(hertz), nx, n), np.complex64) for n in (slopes, nx))
        call("antialiased.invert", *matrix, self.damping[block], order, inverses, duals)
        return inverses.mT, duals.mT

    @cached_property
    def quick_blocks(self) -> range:
        """The blocks of 16 frequencies that `kernels.cauchy` can solve.

        There nothing is cut, and the traces' angles are distinct and within one turn. Zero
        frequency is solved apart.
        """
        operator, live = self.operator, self.weights > 0
        g, (nx, slopes) = np.sort(operator.geometry.g[live]), operator.shape
        if not operator.compiled or len(g) < 2 or nx > min(2 * slopes, _MOST_QUICK_TRACES):
            return range(0)
        hertz = operator.spectrum.hertz
        turns = hertz * abs(operator.geometry.p.d)
        apart = turns * np.diff(g).min() * np.minimum(self.damping / self.weights.max() ** 2, 1)
        start = int(np.sum((apart < _LEAST_APART) & (hertz > 0)))
        start += bool(start) and not hertz[0]
        stop = min(operator.uncut(hertz), int(np.sum(turns * np.ptp(g) < _MOST_TURNS)))
        return range(-(-start // LANES), -(-stop // LANES) if stop == len(hertz) else stop // LANES)

    @property
    def quick_stop(self) -> int:
        """Below this frequency number, a stored inverse would save little."""
        blocks = self.quick_blocks
        return min(blocks.stop * LANES, self.operator.spectrum.size) if blocks else 0

    def solve(self, spectra: ndarray, start: int = 0) -> ndarray:
        """Spectra (gathers, nx, frequencies from number `start`) to models, with nothing stored."""
        operator, (nx, slopes), count = self.operator, self.operator.shape, spectra.shape[2]
        model = np.empty((len(spectra), slopes, count), np.complex64)
        hertz = operator.spectrum.hertz[start : start + count]
        whole = operator.uncut(hertz) if operator.compiled else 0
        if whole < count:
            whole -= whole % LANES
        if whole:
            self._by_recursion(spectra, model, start, -(-whole // LANES))
        # The kernel factorizes for each gather anew, and only in the space of the traces.
        by_kernel = operator.compiled and len(spectra) < 3 and nx < 1.5 * slopes
        route = self._by_cholesky if by_kernel else self._by_lapack
        rest = (
            partition(count - whole)
            if by_kernel
            else frequency_blocks(count - whole, operator.shape)
        )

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

    def _by_recursion(self, spectra: ndarray, models: ndarray, start: int, count: int) -> None:
        """For the first `count` blocks, in which nothing is cut."""
        geometry, spectrum, quick = (
            self.operator.geometry,
            self.operator.spectrum,
            self.quick_blocks,
        )
        traces = [np.append(one, np.zeros(-len(one) % 4)) for one in (geometry.g, self.weights)]
        axes = (
            geometry.p.o,
            geometry.p.d,
            spectrum.hertz[start],
            1 / (spectrum.nfft * spectrum.dt),
        )
        fixed = *traces, *axes, np.resize(self.damping[start:], LANES * count)
        given = np.ascontiguousarray(spectra, np.complex64).view("f4")

        def solve(gather: int, part: slice) -> None:
            for is_quick, run in groupby(range(count)[part], lambda i: i + start // LANES in quick):
                name, blocks = "cauchy.solve" if is_quick else "toeplitz.solve", list(run)
                call(
                    name,
                    given[gather],
                    models[gather].view("f4"),
                    *fixed,
                    blocks[0],
                    blocks[-1] + 1,
                )

        parallel_map(
            lambda gather: parallel_map(partial(solve, gather), partition(count)), range(len(given))
        )
        if not spectrum.hertz[start]:
            squares = self.weights**2
            mean = spectra[..., 0] @ squares / (geometry.p.n * squares.sum() + self.damping[0])
            models[..., 0] = mean[:, None]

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
