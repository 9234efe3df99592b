"""Equal routes to the damped least-squares solution at each frequency."""

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map, partition
from ..kernels import LANES
from ..operators.bank import frequency_blocks
from ..operators.shift import ShiftOperator
from ..operators.spectral import phasor
from ..solvers.damped import damped_inverse, damped_solution, solve_through_real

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

    def inverses(self, block: slice) -> ndarray:
        inverses = self._solution(block, None)
        if (self.weights != 1).any():
            inverses *= self.weights
        return inverses.astype(np.complex64, copy=False)

    def inverses_and_duals(self, block: slice) -> tuple[ndarray, ndarray]:
        """Those, and W (W L L' W + damping)^-1 W."""
        operator, hertz = self.operator, self.operator.spectrum.hertz[block]
        matrices, both = (
            operator.matrices(hertz, np.complex128),
            np.outer(self.weights, self.weights),
        )
        if operator.uncut(hertz) == len(hertz):
            normal, centres = operator.row_products(hertz)
            real = damped_inverse(np.multiply(normal, both, out=normal), self.damping[block])
            real *= both
            matrices *= centres.conj()[..., None]
            centres = centres.astype(np.complex64)[..., None]
            solved = (real @ np.ascontiguousarray(matrices).view("f8")).astype("f4").view(
                "c8"
            ) * centres
            duals = real.astype(np.float32) * centres * centres.conj().mT
        else:
            duals = damped_inverse(matrices @ matrices.conj().mT * both, self.damping[block]) * both
            solved = duals @ matrices
        return solved.astype(np.complex64, copy=False).conj().mT, duals

    def solve(self, spectra: ndarray) -> ndarray:
        """Spectra (gathers, nx, lowest frequencies) to models, with nothing stored."""
        operator, (nx, slopes) = self.operator, self.operator.shape
        model = np.empty((len(spectra), slopes, spectra.shape[2]), np.complex64)
        whole = (
            operator.uncut(operator.spectrum.hertz[: spectra.shape[2]]) if operator.compiled else 0
        )
        if whole:
            self._by_levinson(spectra[..., :whole], model[..., :whole])
        # The kernel factorizes for each gather anew, and only in the space of the traces.
        by_kernel = operator.compiled and len(spectra) < 3 and nx < 1.5 * slopes
        route = self._by_cholesky if by_kernel else self._by_lapack
        left = spectra.shape[2] - whole
        rest = partition(left) if by_kernel else frequency_blocks(left, operator.shape)
        bins = [slice(block.start + whole, block.stop + whole) for block in rest]
        parallel_map(lambda block: route(block, spectra[..., block], model[..., block]), bins)
        return model

    def _by_lapack(self, block: slice, spectra: ndarray, model: ndarray) -> None:
        model[:] = self._solution(block, spectra.T * self.weights[:, None]).T

    def _by_cholesky(self, block: slice, spectra: ndarray, model: ndarray) -> None:
        from ..kernels import antialiased

        geometry, hertz = self.operator.geometry, self.operator.spectrum.hertz[block]
        live = np.flatnonzero(self.weights)
        order = live[np.argsort(-geometry.g_step[live], kind="stable")]
        turns, weights = np.outer(hertz, geometry.g[order]), self.weights[order]
        first, step = (phasor(turns * p, np.complex128) for p in (geometry.p.o, geometry.p.d))
        rising = (geometry.p.values * np.sign(geometry.p.d)).astype(np.float32)
        limits = self.operator.limits(hertz)[:, order]
        ranges = [
            np.ascontiguousarray(np.searchsorted(rising, *at))
            for at in ((-limits, "left"), (limits, "right"))
        ]
        solved = np.zeros((len(hertz), geometry.p.n), np.complex64)
        for data, panel in zip(spectra, model, strict=True):
            given = np.multiply(data[order].T, weights, dtype=np.complex64, order="C")
            if len(order):
                antialiased.solve(
                    given, first * weights, step, *ranges, self.damping[block], solved
                )
            panel[:] = solved.T

    def _by_levinson(self, spectra: ndarray, result: ndarray) -> None:
        """For the lowest frequencies, at which L'L is Toeplitz."""
        from ..kernels import toeplitz

        geometry, spectrum = self.operator.geometry, self.operator.spectrum
        count, odd = -(-spectra.shape[2] // LANES), (0, len(self.weights) % 2)
        traces = (np.pad(geometry.g, odd), np.pad(self.weights**2, odd))
        axes = (geometry.p.o, geometry.p.d, spectrum.hertz[0], 1 / (spectrum.nfft * spectrum.dt))
        damping = np.resize(self.damping, LANES * count)

        def solve(gather: int) -> None:
            data = (
                np.pad(spectra[gather], (odd, (0, 0))).astype(np.complex128, order="C").view("f8")
            )
            model = np.empty(result.shape[1:], np.complex128)
            arguments = (data, model.view("f8"), *traces, *axes, damping)
            parallel_map(
                lambda part: toeplitz.solve(*arguments, part.start, part.stop), partition(count)
            )
            result[gather] = model

        parallel_map(solve, range(len(spectra)))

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
