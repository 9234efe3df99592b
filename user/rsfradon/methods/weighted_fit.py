"""One gather's least-squares problem, with weights folded into the operator."""

import numpy as np
from numpy import ndarray

from ..operators.base import Pair
from ..operators.expanded import ExpandedOperator
from ..settings import Settings
from ..solvers.cg import conjugate_gradients, energy
from .priors import FrequencyPrior, Style, TauPrior


class WeightedFit:
    """GeoConvention 2019's (9) and (10). `data` and `trust` are (nx, nt).

    A model is (order, np, nt), and is the panel before a mild filter, its colour.
    Residuals and priors are seen through the prior's balance in time; models keep
    their true amplitudes.
    """

    def __init__(
        self, settings: Settings, operator: ExpandedOperator, data: ndarray, trust: ndarray
    ) -> None:
        self.settings, self.operator, self.data = settings, operator, data
        kind = FrequencyPrior if settings.sparse == "p" else TauPrior
        self.prior = kind(operator.geometry, operator.spectrum, data * trust)
        self.trust = trust * self.prior.balance
        self.power = max(energy(data * self.trust) / (int(np.count_nonzero(trust)) or 1), 1e-20)
        self._colour = None if settings.spike else self.prior.colour()
        self._first_damping = 0.5 * float(np.sum(trust.max(axis=1) ** 2))
        p = operator.geometry.p
        self._expected = np.ones((p.n, 1), np.float32)
        if bounds := settings.interval("prange"):
            slack = 1e-4 * abs(p.d)
            outside = (p.values < bounds[0] - slack) | (p.values > bounds[1] + slack)
            self._expected[outside] = settings.prior

    def variance(self, model: ndarray, noise: float, shares: dict[Style, float]) -> ndarray:
        """The prior that a model suggests, as a blend of styles."""
        balanced = model * self.prior.balance
        spiky = self.settings.spike and self.settings.sparse == "taup"
        power = balanced**2 if spiky else self.prior.power(balanced)
        used = {style: share for style, share in shares.items() if share > 0}
        return np.sum(
            [s * self.prior.variance(power, noise, style) for style, s in used.items()], 0
        )

    def residual(self, model: ndarray) -> ndarray:
        return (self.data - self.operator.forward(model[None], self._colour)[0]) * self.trust

    def tinted(self, model: ndarray) -> ndarray:
        return model if self._colour is None else self.operator.spectrum.filter(model, self._colour)

    def solve(
        self,
        variance: ndarray | None,
        steps: int,
        withheld: ndarray | None = None,
        last: bool = False,
    ) -> ndarray:
        """A model; with `last`, the panel itself. Without a prior it is plain least squares."""
        operator, trust, eps = self.operator, self.trust.copy(), self.settings.eps
        if withheld is not None:
            trust[withheld] = 0
        roots, damping = self._expected, self._first_damping
        if variance is not None:
            peak = max(float(variance.max()), 1e-30)
            roots, damping = np.sqrt(variance / np.float32(peak)) * roots, 1 / peak
        weights = self._weights(roots, in_p=variance is not None and self.settings.sparse == "p")
        # The colour rides free in the operator's own FFT, but there it can spill past the
        # ends of the panel. The last solve pays for a filter of its own, and is exact.
        colour, tint = (None, self.tinted) if last else (self._colour, np.asarray)

        def forward(x: ndarray) -> ndarray:
            data = operator.forward(tint(weights.forward(x))[None], colour)[0]
            return np.multiply(data, trust, out=data)

        def adjoint(data: ndarray) -> ndarray:
            return weights.adjoint(tint(operator.adjoint((trust * data)[None], colour)[0]))

        damping, steps = damping if eps is None else eps**2, self.settings.niter or steps
        x = conjugate_gradients(Pair(forward, adjoint), trust * self.data, damping, steps)
        return tint(weights.forward(x))

    def _weights(self, roots: ndarray, in_p: bool) -> Pair:
        spectrum, balance = self.operator.spectrum, self.prior.balance
        if in_p:
            return Pair(
                lambda x: spectrum.filter(x, roots) / balance,
                lambda m: spectrum.filter(m / balance, roots),
            )
        scale = roots / balance
        return Pair(lambda x: scale * x, lambda m: np.multiply(m, scale, out=m))
