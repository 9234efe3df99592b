"""A sequence of weighted solves whose damping follows the noise."""

import numpy as np
from numpy import ndarray

# Share of the earlier solves in the noise estimate, and bounds on the damping.
_MEMORY = 0.9
_LEAST, _MOST = 1e-5, 10.0


class RunningSolver:
    """Minimize |T (A m - d)|^2 + damping m' W^-1 m for diagonal T and W, again and again.

    Without a fixed damping, each solve takes MacKay's evidence estimate from those
    before it: the residual per free dimension over the model per fitted dimension.
    The number of dimensions comes from one random probe per solve.
    """

    def __init__(self, trust: ndarray, fixed_damping: float | None) -> None:
        self.trust, self.fixed_damping = trust.astype(np.float64), fixed_damping
        self._relative_damping = 0.1
        self._sums = np.zeros(4)
        # The last residual's power, if it were shared evenly among the unknowns.
        self.unexplained = 0.0
        self._random = np.random.default_rng(0)

    def solve(self, matrix: ndarray, weights: ndarray, data: ndarray, level: float) -> ndarray:
        """`level` is the typical power of the data, so that all solves count alike."""
        from ..kernels import cholesky

        trust, roots, rows = self.trust, np.sqrt(weights), len(data)
        diagonal = weights.sum() * np.vdot(trust, trust) / rows
        damping = self._relative_damping * diagonal
        if self.fixed_damping is not None:
            damping = max(self.fixed_damping, 1e-10 * diagonal)
        size = min(matrix.shape)
        sides = np.empty((2, size), np.complex128)
        sides[1] = probe = np.exp(2j * np.pi * self._random.random(size))
        if rows == size:
            sides[0] = trust * data
            cholesky.solve(matrix, trust, roots, damping, sides)
            scaled = roots * _adjoint(matrix, trust * sides[0])
        else:
            # The transposed system is the conjugate of Guitton's (24), and the smaller.
            sides[0] = (roots * _adjoint(matrix, trust**2 * data)).conj()
            cholesky.solve(matrix.T, roots, trust, damping, sides)
            scaled = sides[0].conj()
        model = (roots * scaled).astype(np.complex64)
        residual = trust * (data - matrix @ model)
        fitted = size - damping * np.vdot(probe, sides[1]).real
        energies = np.vdot(residual, residual).real / level, np.vdot(scaled, scaled).real / level
        self.unexplained = energies[0] * level / rows / len(weights)
        self._sums = _MEMORY * self._sums + (energies[0], rows - fitted, energies[1], fitted)
        misfit, free, model_energy, used = np.maximum(self._sums, 1e-30).tolist()
        estimate = 0.8 * (misfit / free) / (model_energy / used) / diagonal
        self._relative_damping = min(max(estimate, _LEAST), _MOST)
        return model


def _adjoint(matrix: ndarray, vector: ndarray) -> ndarray:
    return (vector.conj().astype(np.complex64) @ matrix).conj()
