"""The heart of the pipeline: from gathers to their panels, fits and noise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..base.threads import parallel_map
from ..conditioning.chain import Conditioner
from ..geometry import Gather, Geometry
from ..methods.base import Method, Solution
from ..operators.expanded import ExpandedOperator
from ..separation.dispersion import image, image_weights
from ..separation.harm import harmless
from ..separation.zones import Rejected, Zone, nearest_rows
from .diagnosis import Remark, tolerated, unexplained
from .job import Outcome, in_groups
from .plan import Plan
from .review import panel_picture, spectrum_picture
from .widening import widened

# A remark is made if the last check halves the noise on this share of a gather.
_COMMON_HARM = 0.1


class Task(NamedTuple):
    """A gather, its geometry on the user's axes, and its rejected zone if it has one."""

    gather: Gather
    shown: Geometry
    zone: Zone | None


class Conditioned(NamedTuple):
    """A task that is ready for the method, on axes that hold its events."""

    task: Task
    conditioner: Conditioner
    geometry: Geometry


@dataclass(frozen=True)
class Inversion:
    """`operator_for` gives the operator of a geometry, which gathers may share."""

    plan: Plan
    method: Method
    operator_for: Callable[[Geometry], ExpandedOperator]
    is_spectrum: bool
    is_reviewed: bool

    def run(self, tasks: list[Task]) -> list[Outcome]:
        """Condition, invert, separate and restore. Gathers of one geometry go together."""

        def invert(group: list[Conditioned]) -> list[Outcome]:
            operator = self.operator_for(group[0].geometry)
            solutions = self.method.invert(operator, [one.conditioner for one in group])
            solved = zip(group, solutions, strict=True)
            return parallel_map(lambda pair: self._restored(operator, *pair), solved)

        conditioned = parallel_map(self._conditioned, tasks)
        return in_groups(conditioned, lambda one: one.geometry.key, invert)

    def _conditioned(self, task: Task) -> Conditioned:
        plan, geometry = self.plan, task.shown
        conditioner = Conditioner(task.gather, geometry, plan.treatment)
        if plan.widens:
            geometry = widened(geometry, conditioner.traces, plan.default_axes).covering()
        return Conditioned(task, conditioner, geometry)

    def _restored(
        self, operator: ExpandedOperator, one: Conditioned, solution: Solution
    ) -> Outcome:
        (gather, shown, zone), conditioner, solved = one.task, one.conditioner, operator.geometry
        if not np.isfinite(solution.panel.sum()):
            raise RadonError(
                f"gather {gather.number + 1}: the solve broke down; give a larger eps="
            )
        outcome = Outcome(gather, distrusted=conditioner.outliers.distrusted)
        self._judge_fit(operator, conditioner, solution, outcome)
        rejected = None
        if zone is not None:
            rejected = zone.reject(solution.panel, solved, conditioner.traces)
            outcome.zone = zone.as_mask(rejected.weights, solved) if zone.is_drawn else None
            noise = conditioner.as_noise(_predicted(operator, rejected, solution.top))
            outcome.noise = _checked(zone.from_start(noise), one, outcome.remarks)
        if self.plan.writes_panel:
            outcome.panel = solution.panel * conditioner.scale
        if solution.weights is not None:
            outcome.wout = solution.weights[nearest_rows(solved, shown)]
        if self.is_spectrum:
            rows = nearest_rows(solved, shown)
            weights = image_weights(solved, rows, conditioner.traces)
            outcome.spectrum = image(solution.panel, solved, rows, weights)
        if self.is_reviewed and outcome.spectrum is not None:
            outcome.picture = spectrum_picture(outcome.spectrum, shown)
        elif self.is_reviewed:
            outcome.picture = panel_picture(solution.panel, rejected and rejected.weights, solved)
        return outcome

    def _judge_fit(
        self, operator: ExpandedOperator, gather: Conditioner, solution: Solution, outcome: Outcome
    ) -> None:
        """Give the outcome its fit, if that is needed, and any remarks on it."""
        plan, fit = self.plan, solution.fit
        if fit is None and (plan.needs_fit or solution.misfit > tolerated(plan.writes_panel)):
            fit = operator.forward(solution.panel[None])[0]
        if fit is not None:
            outcome.remarks += unexplained(gather.traces, operator.geometry, fit, plan)
            outcome.fit = gather.as_fit(fit) if plan.needs_fit else None
        if plan.warns_of_outliers and gather.has_outliers():
            text = "spikes, bursts or loud traces will smear into their neighbours; give robust=y"
            outcome.remarks.append(Remark("outliers", text))


def _predicted(operator: ExpandedOperator, rejected: Rejected, top: float) -> ndarray:
    """Return the gather of a panel that is empty above the frequency `top`, and in many rows."""
    panel, traces = rejected.panel, np.arange(len(operator.geometry.offsets))
    operator, rows = operator.up_to(top).confined(traces, (panel != 0).any(axis=0), 0)
    return operator.forward(panel[None, :, rows])[0]


def _checked(noise: ndarray, one: Conditioned, remarks: list[Remark]) -> ndarray:
    """Return the noise that can be subtracted without harm."""
    conditioner = one.conditioner
    traces = conditioner.traces
    if not len(traces.order):
        return noise * conditioner.scale
    noise, held_back = harmless(conditioner.centred, noise, traces.order, traces.period)
    if held_back > _COMMON_HARM and not remarks:
        text = (
            f"on {held_back:.0%} of the gather the noise model would add energy, so less is "
            "removed; check the curve, the offsets and the range of p"
        )
        remarks.append(Remark("harm", text))
    return noise * conditioner.scale
