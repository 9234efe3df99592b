"""The arithmetic of a Radon job. It holds no file, so it can be sent to another process."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ..geometry import Geometry
from ..methods.base import Method
from ..operators.choose import radon_operator
from ..operators.expanded import Basis, ExpandedOperator
from .inversion import Inversion
from .job import in_groups
from .outcome import Outcome
from .plain_operator import applied
from .planning.curves import refuse_huge_shifts
from .planning.plan import Plan
from .remarks.aliasing import aliasing_loss
from .remarks.diagnosis import GATHERS_PER_CHECK
from .running.batching import Batching
from .tasks import Task


@dataclass(frozen=True)
class Transform:
    """Calling a transform turns a batch of tasks into their outcomes."""

    plan: Plan
    method: Method[object]
    basis: Basis
    batching: Batching
    adj: bool
    rho: bool
    _operators: dict[Hashable, ExpandedOperator] = field(default_factory=dict)

    def __call__(self, tasks: list[Task]) -> list[Outcome]:
        if self.plan.inverts:
            outcomes = Inversion(self.plan, self.method, self._operator).run(tasks)
        else:
            outcomes = in_groups(tasks, lambda task: task.shown.key, self._applied)
        for task, outcome in zip(tasks, outcomes, strict=True):
            is_checked = self.plan.checks_aliasing and task.gather.number % GATHERS_PER_CHECK == 0
            if is_checked and task.shown.antialias:
                outcome.remarks += aliasing_loss(self.plan.as_solved(task.shown), task, self.adj)
        return outcomes

    def _applied(self, tasks: list[Task]) -> list[Outcome]:
        operator = self._operator(self.plan.as_solved(tasks[0].shown))
        return applied(operator, tasks, self.plan, self.adj)

    def _operator(self, solved: Geometry) -> ExpandedOperator:
        """Return the geometry's operator. The last few are kept for the gathers to come."""
        if (operator := self._operators.pop(solved.key, None)) is None:
            refuse_huge_shifts(solved)
            radon = radon_operator(solved, self.batching.uses_kernels, self.rho)
            operator = ExpandedOperator(radon, self.basis)
        self._operators[solved.key] = operator
        for key in list(self._operators)[: -self.batching.operators]:
            self._operators.pop(key, None)
        return operator
