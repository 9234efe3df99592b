"""Direct solves at each frequency on a velocity axis: m = W L' (L W L' + damping)^-1 d.

W starts as each row's share of the slowness axis, so that where velocities crowd in
slowness they count for no more. d is (nx, nt), and m is (1, rows, ntau).
"""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..base.threads import parallel_map
from ..geometry import Geometry
from ..operators.bank import frequency_blocks
from ..operators.spectral import DenseOperator
from ..solvers.noise import LEAST_SAFE_DAMPING, noise_ratio, probe_bins

# Weights are smoothed over this share of a resolution cell, so that they can follow dispersion.
_CELLS = 0.1
# No weight falls below this share of the largest, so that new events can enter.
_FLOOR = 1e-4
# The damping is at least this share of the diagonal, so that eps=0 is solvable.
_LEAST_DAMPING = 1e-10
# The noise is taken as at least this share of the signal.
_LEAST_NOISE = 1e-3
# A bell's squared argument is cut off here, before its tail underflows.
_BELL_END = 60


class DenseProblem:
    """This is one gather on a velocity axis. `eps=None` takes the damping from its noise.

    When noise is subtracted, eps is raised to at least the value that the noise level calls for.
    """

    def __init__(
        self,
        geometry: Geometry,
        data: ndarray,
        weights: ndarray,
        eps: float | None,
        subtracts: bool,
    ) -> None:
        operator = DenseOperator(geometry)
        self.operator, self.eps, self._w = operator, eps, weights[:, None].astype(np.float64)
        self._spectra = operator.data_spectrum.analyse(data).T[..., None] * self._w
        self._shares = operator.geometry.row_shares
        self._blocks = frequency_blocks(
            len(self._spectra), (max(operator.shape), operator.shape[1])
        )
        share = 1.0 if eps is None else LEAST_SAFE_DAMPING * subtracts
        self._noise = share and share * self._likeliest_noise()

    def reweighted(self, solves: int, power: float) -> ndarray:
        """Solve each frequency alone, with W = abs(m)^power of the solve before."""

        def solve(block: slice) -> ndarray:
            matrices = self._w * self.operator.matrices(block)
            hertz = self.operator.spectrum.hertz[block]
            weights = np.ones((len(matrices), 1)) * (self._shares if self.eps is None else 1)
            bells = self._bells(hertz) if solves > 1 else None
            for _ in range(solves):
                model = self._solved(matrices, weights, self._spectra[block])
                if bells is not None:
                    weights = self._weights(abs(model / self._shares) ** 2, bells, power)
            return model

        return self._panel(np.concatenate(parallel_map(solve, self._blocks)))

    def steered(self, power: float, memory: float) -> tuple[ndarray, ndarray]:
        """Return the panel with W from the frequencies before, and W as (rows, frequencies)."""
        history, models, used = np.zeros((1, len(self._shares))), [], []
        for k, hertz in enumerate(self.operator.spectrum.hertz):
            one = slice(k, k + 1)
            used.append(self._weights(history, self._bells(np.array([hertz])), power))
            models.append(
                self._solved(self._w * self.operator.matrices(one), used[-1], self._spectra[one])
            )
            history = memory * history + abs(models[-1] / self._shares) ** 2
        return self._panel(np.concatenate(models)), np.concatenate(used).T

    def _solved(self, matrices: ndarray, weights: ndarray, data: ndarray) -> ndarray:
        weighted = matrices.conj().mT * weights[..., None]
        diagonal = weights.sum(axis=1) * (float(self._w.max()) ** 2 or 1.0)
        damping = self._noise * diagonal + np.maximum(
            (self.eps or 0.0) ** 2, _LEAST_DAMPING * diagonal
        )
        normal = matrices @ weighted + damping[:, None, None] * np.eye(matrices.shape[1])
        return (weighted @ np.linalg.solve(normal, data))[..., 0]

    def _bells(self, hertz: ndarray) -> ndarray:
        """Return matrices (frequencies, rows, rows) that average over neighbouring slownesses."""
        geometry = self.operator.geometry
        turns = (geometry.slopes[:, None] - geometry.slopes) * np.ptp(geometry.g) / _CELLS
        bells = (
            np.exp(-0.5 * np.minimum(np.multiply.outer(hertz**2, turns**2), _BELL_END))
            * self._shares
        )
        return bells / bells.sum(axis=2, keepdims=True)

    def _weights(self, density: ndarray, bells: ndarray, power: float) -> ndarray:
        smoothed = (bells @ density[..., None])[..., 0] + TINY_DOUBLE
        smoothed /= smoothed.max(axis=1, keepdims=True)
        weights = (smoothed ** (power / 2) + _FLOOR) * self._shares
        return weights / weights.max(axis=1, keepdims=True)

    def _likeliest_noise(self) -> float:
        live = np.flatnonzero(self._w[:, 0])
        if len(live) < 2:
            return _LEAST_NOISE
        bins, weights = probe_bins(self._spectra[..., 0].T)
        matrices = np.concatenate([self.operator.matrices(slice(k, k + 1)) for k in bins])[:, live]
        covariances = (matrices * self._shares) @ matrices.conj().mT / self._shares.sum()
        data = self._spectra[bins][:, live, 0] / self._w[live, 0]
        return max(noise_ratio(covariances, data, weights), _LEAST_NOISE)

    def _panel(self, model: ndarray) -> ndarray:
        return self.operator.spectrum.synthesise(model.T.astype(np.complex64))[None]
