"""Sparse panels by implicitly weighted least squares, tuned on withheld traces.

The early solves leave out every fifth trace. How well those are predicted gives
the noise level, and tells whether smooth or sharp weights suit the gather. The
last solves use all traces.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from ..grouping import Arrays
from ..mutes import recorded
from ..operators.base import Pair, RadonOperator
from ..operators.expanded import ExpandedOperator
from ..settings import Settings
from ..solvers.cg import conjugate_gradients, dots, ratio
from .base import ScaledMethod
from .priors import BROAD, SHARP, FrequencyPrior, Style, TauPrior

# Least and, where no trace can be withheld, assumed noise, as shares of the data's power.
_LEAST_NOISE = 1e-6
_ASSUMED_NOISE = 1e-3
_POWERS = {"cauchy": 1.0, "l1": 0.5}


@dataclass(frozen=True)
class Schedule:
    """Solves of each kind, after the first, which has no weights."""

    broad: int
    sharp: int
    final: int

    @classmethod
    def of(cls, solves: int) -> "Schedule":
        final = min(solves - 1, 1 + (solves >= 7) + (solves >= 8))
        broad = (solves >= 4) + (solves >= 5)
        return cls(broad, solves - 1 - final - broad, final)


class Sparse(ScaledMethod):
    copies = 12.0

    def needs_kernels(self) -> bool:
        return True

    def invert_scaled(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        expanded = ExpandedOperator(operator, self.basis)
        return {"panel": _Fit(self.settings, expanded, data, weights).panel()}


class _Fit:
    """The solves of a batch. Every choice is made for each gather on its own."""

    def __init__(
        self, settings: Settings, operator: ExpandedOperator, data: ndarray, weights: ndarray
    ) -> None:
        self.settings, self.operator, self.data = settings, operator, data
        self.schedule = Schedule.of(settings.nouter)
        geometry = operator.geometry
        self.trust = np.stack([recorded(gather) for gather in data]) * np.float32(1)
        self.trust *= weights[:, :, None]
        self.withheld = np.stack([_withheld(geometry, row) for row in weights])[:, :, None]
        self.in_p = settings.sparse == "p"
        kind = FrequencyPrior if self.in_p else TauPrior
        self.priors = [kind(geometry, operator.spectrum, gather) for gather in data * self.trust]
        # Residuals and priors are both seen through the balance; models keep true amplitudes.
        balance = np.stack([prior.balance for prior in self.priors])[:, None]
        self.trust *= balance
        self.unbalance = 1 / balance[:, None]
        self.colour = np.stack([prior.colour() for prior in self.priors])[:, None]
        if settings.spike:
            self.colour = np.ones_like(self.colour)
        self.expected = np.ones((geometry.p.n, 1), np.float32)
        if bounds := settings.interval("prange"):
            p, slack = geometry.p.values, 1e-6 * abs(geometry.p.d)
            self.expected[(p < bounds[0] - slack) | (p > bounds[1] + slack)] = settings.prior
        self.power = np.maximum(self._mean_square(data * self.trust, self.trust), 1e-20)

    def panel(self) -> ndarray:
        schedule = self.schedule
        training = self.trust * ~self.withheld if schedule.final else self.trust
        model = self._solve(None, training, 10, last=not schedule.final)
        broad_style, sharp_style = self._style(BROAD), self._style(SHARP)
        for _ in range(schedule.broad):
            variance = self._variance(model, self._noise(self._error(model)), {broad_style: 1})
            model = self._solve(variance, training, 15)
        broad, broad_error = model, self._error(model)
        error = broad_error
        for _ in range(schedule.sharp):
            variance = self._variance(model, self._noise(error), {sharp_style: 1})
            model = self._solve(variance, training, 25)
            error = self._error(model)
        noise = np.minimum(self._noise(error), self._noise(broad_error))
        focus = self._focus(broad_error, error, noise)
        model = broad + focus[:, None, None, None] * (model - broad)
        for left in reversed(range(schedule.final)):
            if not left and self.settings.penalty == "auto" and not self.settings.spike:
                sharp_style = replace(sharp_style, power=0.5)
            variance = self._variance(model, noise, {sharp_style: focus, broad_style: 1 - focus})
            model = self._solve(variance, self.trust, 25 if left else 50, last=not left)
        return model

    def _style(self, style: Style) -> Style:
        if self.settings.spike and style is SHARP:
            style = replace(style, power=1.0, periods=0.0)
        return replace(style, power=_POWERS.get(self.settings.penalty, style.power))

    def _variance(
        self, model: ndarray, noise: ndarray, shares: dict[Style, ndarray | int]
    ) -> ndarray:
        """The priors of all gathers, as a blend of styles."""
        blends = []
        for i, prior in enumerate(self.priors):
            spiky = self.settings.spike and not self.in_p
            balanced = model[i] * prior.balance
            power = balanced**2 if spiky else prior.power(balanced)
            own = {style: np.broadcast_to(share, len(model))[i] for style, share in shares.items()}
            parts = [
                np.float32(share) * prior.variance(power, float(noise[i]), style)
                for style, share in own.items()
                if share > 0
            ]
            blends.append(np.sum(parts, axis=0))
        return np.stack(blends)

    def _solve(
        self, variance: ndarray | None, trust: ndarray, steps: int, last: bool = False
    ) -> ndarray:
        """The model before its colour filter; with `last`, the panel itself."""
        operator, spectrum, eps = self.operator, self.operator.spectrum, self.settings.eps
        in_p = self.in_p and variance is not None
        if variance is None:
            roots = np.broadcast_to(self.expected, (len(trust), 1, *self.expected.shape))
            damping = 0.5 * ((trust * self.unbalance[:, 0]) ** 2).max(axis=2).sum(axis=1)
        else:
            peak = np.maximum(variance.max(axis=(1, 2, 3)), 1e-30)
            roots, damping = np.sqrt(variance / peak[:, None, None, None]) * self.expected, 1 / peak
        if eps is not None:
            damping = np.full(len(trust), min(eps**2, 1e30))
        # The colour rides free in the operator's own FFT, but there it can spill past the
        # ends of the panel. The last solve pays for a filter of its own, and is exact.
        apart = last and not self.settings.spike
        colour = None if last else self.colour

        scale = self.unbalance if in_p else roots * self.unbalance

        def weigh(x: ndarray) -> ndarray:
            return scale * (spectrum.filter(x, roots) if in_p else x)

        def weigh_back(m: ndarray) -> ndarray:
            m *= scale
            return spectrum.filter(m, roots) if in_p else m

        def tint(x: ndarray) -> ndarray:
            return spectrum.filter(x, self.colour[:, None]) if apart else x

        def forward(x: ndarray) -> ndarray:
            data = operator.forward(tint(weigh(x)), colour)
            return np.multiply(data, trust, out=data)

        pair = Pair(forward, lambda d: weigh_back(tint(operator.adjoint(trust * d, colour))))
        steps = self.settings.niter or steps
        return tint(weigh(conjugate_gradients(pair, trust * self.data, damping, steps)))

    def _error(self, model: ndarray) -> ndarray:
        """On the withheld traces."""
        return (self.data - self.operator.forward(model, self.colour)) * self.trust * self.withheld

    def _noise(self, error: ndarray) -> ndarray:
        measured = self._mean_square(error, self.trust * self.withheld)
        noise = np.where(self.withheld.any(axis=(1, 2)), measured, _ASSUMED_NOISE * self.power)
        return np.maximum(noise, _LEAST_NOISE * self.power)

    def _focus(self, broad_error: ndarray, sharp_error: ndarray, noise: ndarray) -> ndarray:
        """1 where sharp weights predict clearly better, or the gather is clean anyway."""
        if self.settings.focus is not None or self.settings.spike:
            given = 1 if self.settings.focus is None else self.settings.focus
            return np.full(len(noise), given, np.float32)
        gap = broad_error - sharp_error
        best_blend = ratio(dots(broad_error, gap), dots(gap, gap)).ravel()
        clean = np.log(0.02 * self.power / noise) / np.log(4)
        return np.clip(np.maximum((best_blend - 0.5) / 0.4, clean), 0, 1).astype(np.float32)

    @staticmethod
    def _mean_square(values: ndarray, trust: ndarray) -> ndarray:
        return ratio(dots(values, values).ravel(), np.count_nonzero(trust, axis=(1, 2)))


def _withheld(geometry: Geometry, weights: ndarray) -> ndarray:
    """Every fifth live trace by offset, but never an outermost one."""
    live = np.flatnonzero(weights)
    live = live[np.argsort(geometry.curve.fold(geometry.offsets)[live], kind="stable")]
    withheld = np.zeros(len(weights), bool)
    withheld[live[2:-1:5]] = len(live) >= 6
    return withheld
