"""Reweighted least squares for one gather, tuned by cross-validation.

`schedule.py` lists the solves, and `SparseInversion.afresh` runs them. The early ones leave out
every fifth trace. How well those are predicted gives the noise level, and tells whether broad or
sharp weights suit the gather. The later ones use all traces.
"""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY, Ramp
from ...dsp.smoothing import quantile, ramp
from ...operators.expanded import ExpandedOperator
from ...options.methods import SparseOptions
from ...solvers.cg import energy
from ..base import FitTarget, Solution, WarmStart
from ..priors import Style
from .grids import Grid, coarse_grid
from .schedule import FOLLOWING, Solve, schedule, variant
from .weighted_fit import LEAST_NOISE, Part

# Every fifth trace is withheld for cross-validation, from the third on.
_WITHHELD_STEP = 5
# Minimum fold for that.
_FEWEST_TO_WITHHOLD = 6
# Noise is on every trace, but aliased events are mispredicted on some only. So the noise is this
# quantile of the errors on the withheld traces.
_QUIETEST = 0.2
# Where no trace can be withheld, the noise is taken as this share of the power.
_UNTESTED_NOISE = 0.0025
# Relative error on the withheld traces at which sharp weights are used without a test.
_CLEAN = Ramp(zero_at=0.01, one_at=0.005)
# Share of the sharp prediction in the best blend of both, at which sharp weights are used.
_SHARP_PREDICTS = Ramp(zero_at=0.5, one_at=0.9)
# Number of withheld traces at which that test counts.
_FAIR_TEST = Ramp(zero_at=1, one_at=3)
# Broad weights suit events that are not the curve. Their aliases return in every solve, so each
# prunes by at least this much.
_BROAD_PRUNING = 3.0
# A fit absorbs a part of the noise, which is therefore this multiple of the residual's power.
_NOISE_PER_RESIDUAL = 1.5
# Events that a fit leaves do not quite follow the curve. The smoothing of the weights then moves
# towards that of the last style, by this share at most.
_MOST_WIDENING = 0.7
# Relative misfit at which it does so.
_UNFITTED = Ramp(zero_at=0.00025, one_at=0.0025)
# One step of steepest descent finds only a part of what a model lacks, so it is multiplied by this.
_NEW_EVENTS = 3.0


class SparseInversion:
    """An inversion runs the table of solves for one gather.

    `noise` is the power of the error on withheld traces. `sharp_share` is the share of the sharp
    weights in a blend, which the user can set as focus=. A share of 0 suits dense events, and 1
    suits events that are exactly the curve. `withheld_error` is the mean error on those traces, as
    a share of the data's power.
    """

    def __init__(
        self,
        options: SparseOptions,
        operator: ExpandedOperator,
        gather: FitTarget,
        subtracts: bool = False,
    ) -> None:
        self.options, self.gather = options, gather
        self.solves, self.variant = schedule(options), variant(options)
        band = gather.traces.band
        top = band.top_to_subtract if subtracts and operator.geometry.is_plain else band.top
        self.fine = self.grid = Grid(options, operator, gather.traces, top=top)
        self.noise, self.sharp_share = np.inf, 1.0 if options.focus is None else options.focus
        self.withheld_error = 0.0

    def afresh(self) -> Solution:
        """Run the whole table of solves, from an empty model."""
        if self.variant.is_coarse and len(self.solves) > 1:
            self.grid = coarse_grid(self.fine, self.gather.traces)
        recorded = self.gather.traces.data
        trials = [solve for solve in self.solves if solve.weights not in ("blend", "final")]
        model = self._try_on_withheld_traces(trials)
        for solve in self.solves[len(trials) :]:
            if solve.weights == "final" and self.grid is not self.fine:
                model = self._to_fine_grid(model)
                if self.fine.operator.geometry.linear:
                    # Linear interpolation errs more on a coarse axis, so that model only guides.
                    solve = solve._replace(pruning=_BROAD_PRUNING)
            model = self._solved(solve, model, self.sharp_share)
            if solve.revises:
                self._revise(model)
        fit, change = self.grid.fit, self.gather.traces.data - recorded
        warm_start = WarmStart(
            model,
            fit.operator.geometry,
            self.sharp_share,
            float(self.noise / fit.power),
            self.withheld_error,
            fit.misfit(model),
            revised=energy(change) / energy(recorded),
        )
        return Solution(fit.shaped(model), warm_start=warm_start)

    def starting_from(self, last: WarmStart) -> Solution:
        """Run one short solve, from a model that nearly fits and the tuning that goes with it."""
        fit = self.grid.fit
        self.noise = last.noise * fit.power
        # The weights also look at what the model leaves, or no new event could enter.
        guide = last.model + _NEW_EVENTS * fit.correction(last.model)
        model = self._solved(FOLLOWING, last.model, last.sharp_share, guide=guide)
        panel, prediction = fit.shaped(model), fit.predict(model)
        return Solution(panel, prediction, warm_start=replace(last, model=model))

    def _try_on_withheld_traces(self, solves: list[Solve]) -> ndarray:
        """Run the first solves, which set `noise` and `sharp_share`, and return the last model."""
        order, fit = self.gather.traces.order, self.grid.fit
        can_test = len(order) >= _FEWEST_TO_WITHHOLD and len(self.solves) > 1
        withheld = order[2:-1:_WITHHELD_STEP] if can_test else order[:0]
        model, errors = np.zeros(0), dict[str, ndarray]()
        for solve in solves:
            if solve.weights == "none":
                damping = self._damping(fit.traces / 2)
                model = fit.solve(None, None, damping, self._steps(solve), withheld)
            else:
                sharp_share = 1.0 if solve.weights == "sharp" else self._cleanness()
                model = self._solved(solve, model, sharp_share, withheld)
            errors[solve.weights] = error = fit.residual(model)[withheld]
            powers = np.sum(error**2, axis=1) / fit.counts[withheld]
            noise = quantile(powers, _QUIETEST) if len(withheld) else _UNTESTED_NOISE * fit.power
            self.noise = max(min(noise, self.noise), LEAST_NOISE * fit.power)
            if len(withheld):
                self.withheld_error = energy(error) / float(fit.counts[withheld].sum()) / fit.power
        if "broad" in errors and self.options.focus is None and not self.options.spike:
            merit = _merit_of_sharp(errors["broad"], errors["sharp"])
            merit *= float(ramp(len(withheld), *_FAIR_TEST))
            self.sharp_share = max(merit, self._cleanness())
        return model

    def _cleanness(self) -> float:
        """Return from 0 to 1 how clean the gather is, by the error on withheld traces."""
        return float(ramp(np.log(self.noise / self.grid.fit.power), *np.log(_CLEAN)))

    def _solved(
        self,
        solve: Solve,
        last: ndarray,
        sharp_share: float,
        withheld: ndarray | None = None,
        guide: ndarray | None = None,
    ) -> ndarray:
        """Return the model of one solve, whose weights follow the `last` model, or a `guide`."""
        fit = self.grid.fit
        parts = []
        if sharp_share < 1:
            parts.append(Part(1 - sharp_share, self.variant.broad, self.noise))
        if sharp_share > 0:
            residual = fit.residual(last)
            incoherent = fit.incoherent_power(residual, self.gather.traces.order)
            sharp = self._sharp_style(solve, residual, incoherent)
            parts.append(
                Part(sharp_share, sharp, min(self.noise, _NOISE_PER_RESIDUAL * incoherent))
            )
        variance, damping = fit.weighting(last if guide is None else guide, parts)
        pruning = max(solve.pruning, self.variant.least_pruning, _BROAD_PRUNING * (1 - sharp_share))
        start = fit.pruned(last, variance, pruning)
        return fit.solve(start, variance, self._damping(damping), self._steps(solve), withheld)

    def _sharp_style(self, solve: Solve, residual: ndarray, incoherent: float) -> Style:
        """Return the sharp style of a solve, smoothed more while events are left unfitted.

        What is left of them shows that they are not quite the curve. Noise widens nothing.
        """
        fit, early, last = self.grid.fit, self.variant.early, self.variant.last
        if solve.weights != "final":
            style = early
        else:
            style = early.towards(last, solve.relaxation if self.variant.widens else 1)
        # Under a given damping or linear interpolation, the misfit tells nothing of the events.
        is_telling = self.options.eps is None and not fit.operator.geometry.linear
        widening = 0.0
        if self.variant.widens and is_telling:
            left = energy(residual) / fit.counts.sum() + TINY
            misfit = _MOST_WIDENING * float(ramp(np.log(left / fit.power), *np.log(_UNFITTED)))
            widening = max(solve.relaxation, misfit) * max(0.0, 1 - incoherent / left)
        wider = early.towards(last, widening)
        floor = style.noise_floor if self.options.eps is None else 0.0
        return replace(style, periods=wider.periods, cells=wider.cells, noise_floor=floor)

    def _steps(self, solve: Solve) -> int:
        return self.options.niter or self.variant.steps or self.variant.effort * solve.steps

    def _damping(self, estimate: float) -> float:
        return estimate if self.options.eps is None else self.options.eps**2

    def _revise(self, model: ndarray) -> None:
        if self.gather.can_revise and self.gather.revise(self.grid.predict_record(model)):
            self.grid.aim_at(self.gather.traces)

    def _to_fine_grid(self, model: ndarray) -> ndarray:
        coarse, self.grid = self.grid, self.fine
        self.fine.aim_at(self.gather.traces)
        return self.fine.model_from(coarse, model)


def _merit_of_sharp(broad_error: ndarray, sharp_error: ndarray) -> float:
    """Return 1 where sharp weights predict clearly better, and 0 where broad ones do as well."""
    gap = broad_error - sharp_error
    best_blend = float(np.vdot(broad_error, gap)) / (energy(gap) or 1.0)
    return float(ramp(best_blend, *_SHARP_PREDICTS))
