"""One gather's least-squares problem, with weights folded into the operator."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..operators.base import Pair
from ..operators.curved import CurvedOperator
from ..operators.expanded import ExpandedOperator
from ..operators.shift import ShiftOperator
from ..operators.spectral import SpectralOperator
from ..solvers.cg import conjugate_gradients, energy
from .balance import along_curves, time_gain
from .priors import FrequencyPrior, Style, TauPrior

# An early solve ends when a step gains less than this share of what is left, which is then noise.
_TOLERANCE = 5e-4
# A curve can take up no more than this share of an event that lies along it.
_EMPTY = 0.05


class Weighting(NamedTuple):
    """Model weights that peak at 1, and the damping that goes with them."""

    variance: ndarray
    damping: float


class WeightedFit:
    """Minimizes |T (L S W x - d)|^2 + damping |x|^2: GeoConvention 2019's (9).

    T holds the data weights, (nx, nt), times a gain in time. W is the root of a variance,
    over the gain along each curve. S is `shaping`, a zero-phase filter on the operator's
    bins. Models are (order, np, ntau), and are panels before S. `expected` is (np, 1), and
    multiplies W. `period` is in samples.
    """

    def __init__(
        self,
        operator: ExpandedOperator,
        data: ndarray,
        weights: ndarray,
        period: float,
        shaping: ndarray | None,
        expected: ndarray,
        prior: type[TauPrior],
    ) -> None:
        self.operator, self.shaping = operator, shaping
        self._by_frequency = prior is FrequencyPrior
        self.prior = prior(operator.geometry, operator.spectrum, period)
        self._gain = time_gain(data * weights, period)
        self.model_gain = along_curves(self._gain, operator.geometry, period)
        self._scale = expected / self.model_gain
        self._predicted: tuple[ndarray, ndarray] | None = None
        self._solved: tuple[ndarray, ndarray] | None = None
        self.aim_at(data, weights)

    def aim_at(self, data: ndarray, weights: ndarray) -> None:
        self.data, self.weights = data, weights * self._gain
        self.traces = max(float(np.sum(weights.max(axis=1) ** 2)), 1e-20)
        self.counts: ndarray = (weights**2).sum(axis=1).astype(np.float64) + 1e-20
        self._energy = max(energy(data * self.weights), 1e-20)
        self.power = self._energy / float(self.counts.sum())

    def incoherent_power(self, residual: ndarray, order: ndarray) -> float:
        """Of a weighted residual: by fourth differences, where neighbours are most alike."""
        weights = self.weights[order] / self._gain
        if len(order) < 5:
            return np.inf
        least = np.min([weights[i : len(order) - 4 + i] for i in range(5)], axis=0)
        plain = np.divide(residual[order], weights, out=np.zeros_like(weights), where=weights > 0)
        counts = np.sum(least**2, axis=1)
        powers = np.sum((np.diff(plain, 4, axis=0) * least) ** 2, axis=1) / 70
        enough = counts > counts.max() / 4
        if not enough.any():
            return np.inf
        return max(float(np.quantile(powers[enough] / counts[enough], 0.1)), 1e-6 * self.power)

    def weighting(self, power: ndarray, parts: list[tuple[float, Style, float]]) -> Weighting:
        """A blend of (share, style, noise), scaled so that it predicts the energy of a trace."""
        blend = np.zeros_like(power)
        for share, style, noise in parts:
            blend += np.float32(share) * self.prior.variance(power, noise / self.traces, style)
        noise = sum(share * style.damping * noise for share, style, noise in parts)
        peak = float(blend.max())
        return Weighting(blend / np.float32(peak), noise * self.traces / self._energy / peak)

    def predict(self, model: ndarray) -> ndarray:
        # Each model is asked about several times.
        if self._predicted is None or self._predicted[0] is not model:
            self._predicted = model, self.operator.forward(model[None], self.shaping)[0]
        return self._predicted[1]

    def residual(self, model: ndarray) -> ndarray:
        return (self.data - self.predict(model)) * self.weights

    def shaped(self, model: ndarray) -> ndarray:
        """The panel. That of the last solve is empty where its operator did not look."""
        panel = (
            model if self.shaping is None else self.operator.spectrum.filter(model, self.shaping)
        )
        if self._solved and self._solved[0] is model:
            return panel * self._solved[1]
        return panel

    def solve(
        self,
        start: ndarray | None,
        variance: ndarray | None,
        damping: float,
        steps: int,
        withheld: ndarray | None = None,
        in_full: bool = False,
    ) -> ndarray:
        """The model. Without a variance it is plain least squares. `in_full` takes all steps."""
        weights, rows = self.weights.copy(), self._occupied_rows(variance, damping)
        if withheld is not None:
            weights[withheld] = 0
        operator, shaping = self._operator_for(rows), self.shaping
        if isinstance(operator.radon, CurvedOperator):
            operator = self._confined(operator.radon, weights, variance, damping)
        roots = self._model_weights(None if variance is None else variance[:, rows], rows)

        def forward(x: ndarray) -> ndarray:
            data = operator.forward(roots.forward(x)[None], shaping)[0]
            return np.multiply(data, weights, out=data)

        def adjoint(data: ndarray) -> ndarray:
            return roots.adjoint(operator.adjoint((weights * data)[None], shaping)[0])

        if start is not None and variance is not None:
            start = self.prior.weigh(
                (start * self.model_gain)[:, rows], 1 / np.sqrt(variance[:, rows])
            )
        pair, tolerance = Pair(forward, adjoint), 0.0 if in_full else _TOLERANCE
        radon = operator.radon
        if (
            isinstance(radon, SpectralOperator)
            and operator.basis.count == 1
            and not self._by_frequency
        ):
            on_model = roots.forward(np.ones((1, *self._scale[rows].shape), np.float32))
            pair = radon.weighted(on_model, weights, shaping)
        found = roots.forward(
            conjugate_gradients(pair, weights * self.data, damping, steps, start, tolerance)
        )
        model = np.pad(found, [(0, 0), (rows.start, len(self._scale) - rows.stop), (0, 0)])
        if isinstance(operator.radon, CurvedOperator):
            self._solved = model, operator.radon.support
        return model

    def _confined(
        self, radon: CurvedOperator, weights: ndarray, variance: ndarray | None, damping: float
    ) -> ExpandedOperator:
        """To the traces that count, and to where the damping leaves anything of the panel."""
        wanted = np.ones(self._scale.shape, bool)
        if variance is not None and not self._by_frequency:
            wanted = variance.max(axis=0) >= self._least_variance(damping)
        live = np.flatnonzero(weights.any(axis=1))
        return ExpandedOperator(
            radon.confined(live, wanted, self.prior.period), self.operator.basis
        )

    def _least_variance(self, damping: float) -> float:
        return min(_EMPTY * damping / self.traces, 1e-3)

    def _occupied_rows(self, variance: ndarray | None, damping: float) -> slice:
        """Without the ends of the p axis where the damping leaves nothing, in steps of eight."""
        count = len(self._scale)
        if (
            variance is None
            or not isinstance(self.operator.radon, ShiftOperator)
            or self._by_frequency
        ):
            return slice(0, count)
        peaks = variance.max(axis=(0, 2))
        some = np.flatnonzero(peaks >= self._least_variance(damping))
        return slice(int(some[0]) // 8 * 8, min(int(some[-1]) // 8 * 8 + 8, count))

    def _operator_for(self, rows: slice) -> ExpandedOperator:
        radon = self.operator.radon
        if rows.stop - rows.start == len(self._scale):
            return self.operator
        assert isinstance(radon, ShiftOperator)
        return ExpandedOperator(radon.narrowed(rows, np.inf), self.operator.basis)

    def _model_weights(self, variance: ndarray | None, rows: slice) -> Pair:
        scale = self._scale[rows]
        if variance is not None:
            roots, weigh = np.sqrt(variance), self.prior.weigh
            if self._by_frequency:
                return Pair(lambda x: weigh(x, roots) * scale, lambda m: weigh(m * scale, roots))
            scale = scale * roots
        return Pair(lambda x: scale * x, lambda m: np.multiply(m, scale, out=m))
