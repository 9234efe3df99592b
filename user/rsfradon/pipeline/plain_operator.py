"""inv=n and adj=n: the operator or its adjoint, with nothing inverted."""

import numpy as np
from numpy import ndarray

from ..operators.expanded import ExpandedOperator
from ..separation.dispersion import image, image_weights
from .outcome import Outcome
from .planning.plan import Plan
from .tasks import Task


def applied(operator: ExpandedOperator, tasks: list[Task], plan: Plan, adj: bool) -> list[Outcome]:
    """Return the outcomes of tasks of one geometry. Weights multiply the traces both ways."""
    solved, moveouts = operator.geometry, [task.moveout() for task in tasks]
    if adj:
        gathers = (
            m.apply(t.merged) if m else t.merged for t, m in zip(tasks, moveouts, strict=True)
        )
        panels = operator.adjoint(
            np.stack([_weighted(one.samples, one.weights) for one in gathers])
        )
    else:
        panels = np.stack([task.gather.samples for task in tasks])
        panels = panels.reshape(len(tasks), operator.basis.count, solved.rows, -1)
    fits = operator.forward(panels) if plan.needs_fit else None
    outcomes = [Outcome(task.gather, panel) for task, panel in zip(tasks, panels, strict=True)]
    for i, (task, moveout, outcome) in enumerate(zip(tasks, moveouts, outcomes, strict=True)):
        if fits is not None:
            fit = fits[i] if adj else _weighted(fits[i], task.gather.weights)
            outcome.fit = moveout.restore(fit) if moveout else fit
        if zone := task.zone:
            rejected = zone.reject(panels[i], solved, None)
            noise = zone.from_start(operator.forward(rejected.panel[None])[0])
            outcome.zone = zone.as_mask(rejected.weights, solved)
            outcome.noise = moveout.restore(noise) if moveout else noise
        if plan.is_spectrum:
            rows = np.arange(solved.rows)
            weights = np.ones(1) if adj else image_weights(solved, rows, None)
            outcome.spectrum = image(panels[i], solved, rows, weights)
    return outcomes


def _weighted(traces: ndarray, weights: ndarray | None) -> ndarray:
    return traces if weights is None else traces * weights[:, None].astype(traces.dtype)
