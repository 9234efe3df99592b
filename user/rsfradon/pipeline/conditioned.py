"""One task on its way to a method, and a method's predictions on their way back."""

from dataclasses import replace

from numpy import ndarray

from ..conditioning.chain import Conditioner
from ..conditioning.neighbours import Neighbourhood, need_of_help
from ..methods.base import Problem
from ..separation.harm import Checked, harmless
from .planning.plan import Plan
from .tasks import Task
from .widening import widened


def conditioned(task: Task, plan: Plan) -> "Conditioned":
    """Return the task ready for a method, with its neighbours if it has any need of them."""
    alone = Conditioned(task.alone or task, plan)
    need = need_of_help(alone.problem.traces) if task.alone else 0.0
    return Conditioned(task, plan, need) if need else alone


class Conditioned:
    """A conditioned task is a `problem` for a method, on a `geometry` whose axes hold its events.

    The way there is NMO, conditioning, widening the axes, and stacking with the neighbours.
    `corrected` is the task's own gather after the first of these.
    """

    def __init__(self, task: Task, plan: Plan, need: float = 0.0) -> None:
        self.task, self._moveout, self._own = task, task.moveout(), len(task.gather.offsets)
        merged = self._moveout.apply(task.merged) if self._moveout else task.merged
        self.corrected = replace(task.gather, samples=merged.samples[: self._own], headers=None)
        borrowed = len(merged.offsets) - self._own
        self.conditioner = Conditioner(merged, task.shown, plan.treatment, borrowed)
        self.geometry = task.shown
        if plan.widens:
            self.geometry = widened(
                task.shown, self.conditioner.traces, plan.default_axes
            ).covering()
        self.problem: Problem = self.conditioner
        self._stack_of: ndarray | slice = slice(None)
        if task.lags.any():
            self.problem = stacked = Neighbourhood(self.conditioner, self.geometry, task.lags, need)
            self.geometry, self._stack_of = stacked.geometry, stacked.stack_of

    @property
    def distrusted(self) -> list[int]:
        return [trace for trace in self.conditioner.outliers.distrusted if trace < self._own]

    def fit(self, prediction: ndarray) -> ndarray:
        """Return a prediction of the problem's traces as a fit to `corrected`."""
        return self.conditioner.as_fit(prediction[self._stack_of])[: self._own]

    def noise(self, prediction: ndarray) -> Checked:
        """Return as much of a prediction of the noise as can be taken from `corrected` safely."""
        conditioner, traces, zone = self.conditioner, self.conditioner.traces, self.task.zone
        assert zone is not None
        noise = zone.from_start(conditioner.as_noise(prediction[self._stack_of])[: self._own])
        order = traces.order[traces.order < self._own]
        noise, held_back = harmless(conditioner.centred[: self._own], noise, order, traces.period)
        return Checked(noise * conditioner.scale, held_back)

    def as_recorded(self, corrected: ndarray, is_fit: bool) -> ndarray:
        """Undo the NMO, if there was one. Beyond the stretch limit a fit is the data."""
        if self._moveout is None:
            return corrected
        return self._moveout.restore(corrected, self.task.gather.samples if is_fit else None)
