"""Sparse panels by implicitly weighted least squares, tuned on withheld traces.

The early solves leave out every fifth trace. How well those are predicted gives
the noise level, and tells whether smooth or sharp weights suit the gather. The
last solves use all traces. All but the very last only shape the weights, so they
run on as coarse a time axis as the gather's band allows.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..geometry import Axis, Geometry
from ..grouping import Arrays
from ..mutes import recorded
from ..operators.base import RadonOperator
from ..operators.choose import radon_operator
from ..operators.expanded import ExpandedOperator
from ..settings import Settings
from ..solvers.cg import energy
from ..spectra import resampled
from .base import ScaledMethod
from .priors import BROAD, SHARP, Style
from .weighted_fit import WeightedFit

# Least and, where no trace can be withheld, assumed noise, as shares of the data's power.
_LEAST_NOISE = 1e-6
_ASSUMED_NOISE = 1e-3
_POWERS = {"cauchy": 1.0, "l1": 0.5}
# Share of the energy above the noise floor that a coarse time axis must hold.
_KEPT_ENERGY = 0.98


class Findings(NamedTuple):
    """What the solves so far say. `focus` is 0 for smooth weights and 1 for sharp ones."""

    model: ndarray
    noise: float
    focus: float


class Sparse(ScaledMethod):
    copies = 12.0

    def invert_one(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        settings = self.settings
        trust = recorded(data) * weights[:, None].astype(np.float32)
        fit = WeightedFit(settings, ExpandedOperator(operator, self.basis), data, trust)
        if settings.nouter == 1:
            return {"panel": fit.solve(None, 10, last=True)}
        quarters = 4 if settings.spike else _coarsening(fit)
        found = (
            _explore(settings, fit)
            if quarters == 4
            else self._explore_coarsely(fit, trust, quarters)
        )
        sharp = _style(settings, SHARP)
        if settings.penalty == "auto" and not settings.spike:
            sharp = replace(sharp, power=0.5)
        return {"panel": fit.solve(_blend(settings, fit, found, sharp), 50, last=True)}

    def _explore_coarsely(self, fit: WeightedFit, trust: ndarray, quarters: int) -> Findings:
        geometry, step = fit.operator.geometry, quarters / 4
        fine = geometry.time
        time = Axis(int((fine.n - 1) / step) + 1, fine.o, fine.d * step)
        rough = WeightedFit(
            self.settings,
            ExpandedOperator(radon_operator(replace(geometry, time=time)), self.basis),
            resampled(fit.data, 4, quarters, time.n),
            trust[:, np.rint(np.arange(time.n) * step).astype(int)],
        )
        model, noise, focus = _explore(self.settings, rough)
        # White noise fills the wider band too; what smooth weights miss is mostly signal.
        return Findings(
            resampled(rough.tinted(model), quarters, 4, fine.n), noise * step**focus, focus
        )


def _explore(settings: Settings, fit: WeightedFit) -> Findings:
    """All solves but the last."""
    solves = settings.nouter
    broad_solves, full_solves = (solves >= 4) + (solves >= 5), (solves >= 7) + (solves >= 8)
    sharp_solves = solves - 2 - broad_solves - full_solves
    withheld = _withheld(fit.operator.geometry, fit.trust.any(axis=1))
    samples = np.count_nonzero(fit.trust[withheld])

    def noise_of(error: ndarray) -> float:
        noise = energy(error) / samples if samples else _ASSUMED_NOISE * fit.power
        return max(noise, _LEAST_NOISE * fit.power)

    def refine(model: ndarray, error: ndarray, style: Style, steps: int) -> tuple[ndarray, ndarray]:
        variance = fit.variance(model, noise_of(error), {_style(settings, style): 1.0})
        model = fit.solve(variance, steps, withheld)
        return model, fit.residual(model)[withheld]

    broad = fit.solve(None, 10, withheld)
    broad_error = fit.residual(broad)[withheld]
    for _ in range(broad_solves):
        broad, broad_error = refine(broad, broad_error, BROAD, 15)
    sharp, sharp_error = broad, broad_error
    for _ in range(sharp_solves):
        sharp, sharp_error = refine(sharp, sharp_error, SHARP, 25)
    noise = min(noise_of(sharp_error), noise_of(broad_error))
    focus = 1.0 if settings.spike else _focus(broad_error, sharp_error, noise / fit.power)
    focus = focus if settings.focus is None else settings.focus
    found = Findings(broad + focus * (sharp - broad), noise, focus)
    for _ in range(full_solves):
        variance = _blend(settings, fit, found, _style(settings, SHARP))
        found = found._replace(model=fit.solve(variance, 25))
    return found


def _style(settings: Settings, style: Style) -> Style:
    if settings.spike and style is SHARP:
        style = replace(style, power=1.0, periods=0.0)
    return replace(style, power=_POWERS.get(settings.penalty, style.power))


def _blend(settings: Settings, fit: WeightedFit, found: Findings, sharp: Style) -> ndarray:
    shares = {sharp: found.focus, _style(settings, BROAD): 1 - found.focus}
    return fit.variance(found.model, found.noise, shares)


def _focus(broad_error: ndarray, sharp_error: ndarray, noise_share: float) -> float:
    """1 where sharp weights predict clearly better, or the gather is clean anyway."""
    gap = broad_error - sharp_error
    best_blend = float(np.vdot(broad_error, gap)) / (energy(gap) or 1.0)
    clean = np.log(0.02 / noise_share) / np.log(4)
    return float(np.clip(max((best_blend - 0.5) / 0.4, clean), 0, 1))


def _withheld(geometry: Geometry, is_live: ndarray) -> ndarray:
    """Every fifth live trace by offset, but never an outermost one."""
    live = np.flatnonzero(is_live)
    live = live[np.argsort(geometry.curve.fold(geometry.offsets)[live], kind="stable")]
    return live[2:-1:5] if len(live) >= 6 else live[:0]


def _coarsening(fit: WeightedFit) -> int:
    """The longest time step that holds the signal, in quarters of the present one."""
    spectrum, power = fit.operator.spectrum, fit.prior.data_power
    above_floor = np.cumsum(np.maximum(power - 1.5 * power.min(), 0))
    if above_floor[-1] < 0.3 * power.sum():
        return 4
    top = spectrum.hertz[np.searchsorted(above_floor, _KEPT_ENERGY * above_floor[-1])]
    return int(4 * max(1, min(0.45 / spectrum.dt / max(top, 1e-30), spectrum.nt / 100, 8)))
