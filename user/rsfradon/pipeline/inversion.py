"""The heart of the pipeline: condition, invert, separate and restore."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..dsp.zeros import unmuted
from ..formats.pictures import Example
from ..geometry import Geometry
from ..methods.base import Method, Solution
from ..operators.expanded import ExpandedOperator
from ..separation.dispersion import image, image_weights
from ..separation.zones import nearest_rows
from .conditioned import Conditioned, conditioned
from .job import in_groups
from .outcome import Outcome
from .planning.plan import Plan
from .remarks.diagnosis import harm_remarks, remarks_on_gather, tolerated, unexplained
from .remarks.review import panel_picture, spectrum_picture
from .tasks import Task


@dataclass(frozen=True)
class Inversion:
    """An inversion takes gathers through conditioning, the method and the separation.

    `operator_for` gives the operator of a geometry, which gathers may share.
    """

    plan: Plan
    method: Method[object]
    operator_for: Callable[[Geometry], ExpandedOperator]

    def run(self, tasks: list[Task]) -> list[Outcome]:
        """Return the outcome of each task. Gathers of one geometry are inverted together."""
        ready = [conditioned(task, self.plan) for task in tasks]
        return in_groups(ready, lambda one: one.geometry.key, self._invert)

    def _invert(self, group: list[Conditioned]) -> list[Outcome]:
        operator = self.operator_for(group[0].geometry)
        solutions = self.method.invert(operator, [one.problem for one in group])
        return [self._outcome(operator, *pair) for pair in zip(group, solutions, strict=True)]

    def _outcome(self, operator: ExpandedOperator, one: Conditioned, solution: Solution) -> Outcome:
        """Return what is wanted of a panel: itself, its fit, its noise, or its image."""
        plan, task, solved, traces = self.plan, one.task, operator.geometry, one.problem.traces
        if not np.isfinite(solution.panel.sum()):
            number = task.gather.number + 1
            raise RadonError(f"gather {number}: the solve broke down; give a larger eps=")
        outcome = Outcome(task.gather, distrusted=one.distrusted)
        outcome.remarks += remarks_on_gather(one.conditioner, task, plan)
        removed, zone = self._fit(operator, one, solution, outcome), None
        if task.zone:
            rejected = task.zone.reject(solution.panel, solved, traces)
            noise = operator.up_to(solution.top).forward(rejected.panel[None])[0]
            removed, held_back = one.noise(noise)
            outcome.noise, zone = one.as_recorded(removed, is_fit=False), rejected.weights
            outcome.zone = task.zone.as_mask(zone, solved) if task.zone.is_drawn else None
            outcome.remarks = outcome.remarks or list(harm_remarks(held_back))
        self._add_panels(one, solution, outcome)
        if plan.is_reviewed and removed is not None:
            picture = (
                panel_picture(solution.panel, zone, solved)
                if outcome.spectrum is None
                else spectrum_picture(outcome.spectrum, task.shown)
            )
            removed = removed * unmuted(one.corrected.samples)
            outcome.example = Example(one.corrected, removed, picture)
        return outcome

    def _add_panels(self, one: Conditioned, solution: Solution, outcome: Outcome) -> None:
        """Give the outcome those results that lie on the user's p axis."""
        solved, shown = one.geometry, one.task.shown
        if self.plan.writes_panel:
            outcome.panel = solution.panel * one.conditioner.scale
        if solution.weights is not None:
            outcome.wout = solution.weights[nearest_rows(solved, shown)]
        if self.plan.is_spectrum:
            rows = nearest_rows(solved, shown)
            weights = image_weights(solved, rows, one.problem.traces)
            outcome.spectrum = image(solution.panel, solved, rows, weights)

    def _fit(
        self, operator: ExpandedOperator, one: Conditioned, solution: Solution, outcome: Outcome
    ) -> ndarray | None:
        """Give the outcome any remarks on its fit. If that is needed too, return its residual."""
        plan, prediction = self.plan, solution.fit
        if prediction is None and (
            plan.needs_fit or solution.misfit > tolerated(plan.writes_panel)
        ):
            prediction = operator.forward(solution.panel[None])[0]
        if prediction is None:
            return None
        if not any(remark.kind == "nmo" for remark in outcome.remarks):
            outcome.remarks += unexplained(one.problem.traces, operator.geometry, prediction, plan)
        if not plan.needs_fit:
            return None
        fit = one.fit(prediction)
        outcome.fit = one.as_recorded(fit, is_fit=True)
        return np.asarray(one.corrected.samples - fit)
