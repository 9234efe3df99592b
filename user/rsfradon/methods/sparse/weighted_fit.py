"""Equation (9) of the GeoConvention paper: least squares with weights folded into the operator."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY
from ...dsp.smoothing import quantile
from ...operators.base import Gain, Pair
from ...operators.expanded import ExpandedOperator
from ...solvers.cg import conjugate_gradients, energy
from ..priors import Style, TauPrior
from .time_gain import along_curves, time_gain

# A curve is left out of a solve if it could take up no more than this share of an event along it.
_EMPTY = 0.05
# That never leaves out a variance above this share of the greatest.
_NEVER_EMPTY = 1e-3
# The noise is taken as at least this share of the power, since single precision fits no closer.
LEAST_NOISE = 1e-6
# The random noise is this quantile of the traces' fourth differences.
_QUIETEST = 0.1
# A trace counts in that if it has this share of the longest one's live samples.
_LONG_ENOUGH = 0.25


class Part(NamedTuple):
    """A blend of weights has this `share` in one `style`, for noise of this power."""

    share: float
    style: Style
    noise: float


class Weighting(NamedTuple):
    """The `variance`, W^2, peaks at 1, and the `damping` is scaled to go with it."""

    variance: ndarray
    damping: float


class WeightedFit:
    """A fit minimizes |T (L S W x - d)|^2 + damping |x|^2 over x. The model is W x.

    T holds the data weights, (nx, nt), times a gain in time. W holds the model weights: the root of
    a variance, times `expected`, which is (np, 1), over the gain along each curve. S is `shaping`,
    a zero-phase filter on the operator's bins. Models are (order, np, ntau), and become panels
    through S. `period` is in samples.
    """

    def __init__(
        self,
        operator: ExpandedOperator,
        data: ndarray,
        weights: ndarray,
        period: float,
        shaping: Gain,
        expected: ndarray,
        prior: type[TauPrior],
    ) -> None:
        self.operator, self.shaping = operator, shaping
        self.prior = prior(operator.geometry, operator.spectrum, period)
        self._gain = time_gain(data, weights, period)
        self._model_gain = along_curves(self._gain, operator.geometry, period)
        self._scale = expected / self._model_gain
        self._predicted: tuple[ndarray, ndarray] | None = None
        self._support: ndarray | None = None
        self.aim_at(data, weights)

    def aim_at(self, data: ndarray, weights: ndarray) -> None:
        """Set the data that are to be fitted.

        This also sets `traces`, the effective fold, and `counts`, the effective length of each
        trace.

        Parameters
        ----------
        data : ndarray, shape (nx, nt)
            The gather.
        weights : ndarray, shape (nx, nt)
            The weight of each sample.
        """
        self.data, self.weights = data, weights * self._gain
        self.traces = max(float(np.sum(weights.max(axis=1) ** 2)), TINY)
        self.counts: ndarray = (weights**2).sum(axis=1).astype(np.float64) + TINY
        self._energy = max(energy(data * self.weights), TINY)
        self.power = self._energy / float(self.counts.sum())

    def solve(
        self,
        start: ndarray | None,
        variance: ndarray | None,
        damping: float,
        steps: int,
        withheld: ndarray | None = None,
    ) -> ndarray:
        """Solve equation (9), (A'A + damping) x = A' T d with A = T L S W, by conjugate gradients.

        Parameters
        ----------
        start : ndarray, shape (order, np, ntau), or None
            The model to start from.
        variance : ndarray or None
            W^2, or None for plain least squares.
        damping : float
            The weight of the energy of x.
        steps : int
            The number of iterations.
        withheld : ndarray of int, optional
            The indices of traces that get no weight.

        Returns
        -------
        ndarray, shape (order, np, ntau)
            The model W x.
        """
        data_weights = self.weights.copy()
        if withheld is not None:
            data_weights[withheld] = 0
        operator = self._operator_for(data_weights, variance, damping)
        roots = None if variance is None else np.sqrt(variance)
        if start is not None and roots is not None:
            # The model to start from is W x, and the solver needs its x.
            unscaled = np.divide(start, self._scale, np.zeros_like(start), where=self._scale > 0)
            start = self.prior.weigh(unscaled, 1 / roots)
        model_weights = self.prior.model_weights(roots, self._scale)

        def forward(x: ndarray) -> ndarray:
            """Return T L S W x."""
            model = model_weights.forward(x)
            return data_weights * operator.forward(model[None], self.shaping)[0]

        def adjoint(d: ndarray) -> ndarray:
            """Return W' S L' T d."""
            stack = operator.adjoint((data_weights * d)[None], self.shaping)[0]
            return model_weights.adjoint(stack)

        weighted_data = data_weights * self.data
        x = conjugate_gradients(Pair(forward, adjoint), weighted_data, damping, steps, start)
        self._support = operator.support
        return model_weights.forward(x)

    def weighting(self, model: ndarray, parts: list[Part]) -> Weighting:
        """Return the weights that a model suggests for the next solve.

        Parameters
        ----------
        model : ndarray, shape (order, np, ntau)
            The model.
        parts : list of Part
            The styles of weights to blend.

        Returns
        -------
        Weighting
            The variance, and the damping at which it predicts the energy of a trace.
        """
        power = self.prior.power(model * self._model_gain)
        blend = np.zeros_like(power)
        for share, style, noise in parts:
            blend += np.float32(share) * self.prior.variance(power, noise / self.traces, style)
        noise = sum(share * style.damping * noise for share, style, noise in parts)
        peak = float(blend.max())
        return Weighting(blend / np.float32(peak), noise * self.traces / self._energy / peak)

    def pruned(self, model: ndarray, variance: ndarray, share: float) -> ndarray:
        """Shrink the weak parts of a model, where early solves leave aliases.

        Parameters
        ----------
        model : ndarray, shape (order, np, ntau)
            The model.
        variance : ndarray
            W^2.
        share : float
            The share of the typical variance at which the model is halved.

        Returns
        -------
        ndarray, shape (order, np, ntau)
            The pruned model.
        """
        typical = np.float32(share * energy(variance) / variance.sum())
        return self.prior.weigh(model, variance / (variance + typical)) if share else model

    def predict(self, model: ndarray) -> ndarray:
        """Return L S m, the gather (nx, nt) that a model (order, np, ntau) predicts."""
        # Each model is asked about several times.
        if self._predicted is None or self._predicted[0] is not model:
            self._predicted = model, self.operator.forward(model[None], self.shaping)[0]
        return self._predicted[1]

    def residual(self, model: ndarray) -> ndarray:
        """Return T (d - L S m), the weighted residual (nx, nt) of a model (order, np, ntau)."""
        return (self.data - self.predict(model)) * self.weights

    def stack(self, residual: ndarray) -> ndarray:
        """Return S L' T r, the adjoint of a gather that carries its weights T already."""
        return self.operator.adjoint((self.weights * residual)[None], self.shaping)[0]

    def correction(self, model: ndarray) -> ndarray:
        """Return a step of steepest descent on what the model leaves, without any sparsity."""
        gradient = self._scale * self.stack(self.residual(model))
        step = self._scale * gradient
        image = self.weights * self.operator.forward(step[None], self.shaping)[0]
        return step * (energy(gradient) / (energy(image) or np.inf))

    def misfit(self, model: ndarray) -> float:
        """Return the share of the weighted data's energy that a model leaves."""
        return energy(self.residual(model)) / self._energy

    def incoherent_power(self, residual: ndarray, order: ndarray) -> float:
        """Return the power of a weighted residual that changes at random from trace to trace.

        It is measured by fourth differences across the traces, where those are most alike.

        Parameters
        ----------
        residual : ndarray, shape (nx, nt)
            The weighted residual.
        order : ndarray of int
            The indices of the live traces, in order along the spread.

        Returns
        -------
        float
            The power of a sample, or infinity with under five traces.
        """
        weights = self.weights[order] / self._gain
        if len(order) < 5:
            return np.inf
        least = np.min([weights[i : len(order) - 4 + i] for i in range(5)], axis=0)
        plain = np.divide(residual[order], weights, out=np.zeros_like(weights), where=weights > 0)
        counts = np.sum(least**2, axis=1)
        # A fourth difference multiplies the power of white noise by 70.
        powers = np.sum((np.diff(plain, 4, axis=0) * least) ** 2, axis=1) / 70
        enough = counts > _LONG_ENOUGH * counts.max()
        if not enough.any():
            return np.inf
        return max(quantile(powers[enough] / counts[enough], _QUIETEST), LEAST_NOISE * self.power)

    def shaped(self, model: ndarray) -> ndarray:
        """Return the panel of the last solve's model. It is empty where that did not look."""
        if np.ndim(self.shaping):
            model = self.operator.spectrum.filter(model, self.shaping)
        return model if self._support is None else model * self._support

    def _operator_for(
        self, data_weights: ndarray, variance: ndarray | None, damping: float
    ) -> ExpandedOperator:
        """Return an operator that may skip what the damping leaves empty."""
        wanted = np.ones(self._scale.shape, bool)
        if variance is not None and self.prior.knows_tau:
            wanted = variance.max(axis=0) >= min(_EMPTY * damping / self.traces, _NEVER_EMPTY)
        live = np.flatnonzero(data_weights.any(axis=1))
        return self.operator.confined(live, wanted, self.prior.period)
