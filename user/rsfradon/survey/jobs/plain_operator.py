"""inv=n and adj=n: the operator or its adjoint, with nothing conditioned and nothing inverted."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ...conditioning.nmo import NormalMoveout
from ...gather.axes import geometry_for_user, within_reach
from ...gather.settings import Settings
from ...geometry import Geometry
from ...operators.expanded import ExpandedOperator
from ...review.aliasing import aliasing_loss
from ...review.remarks import GATHERS_PER_CHECK
from ...separation.dispersion import image, image_weights
from ..planning.plan import Plan
from ..planning.products import MAIN
from ..planning.settings import Located
from .finished import Finished, in_groups, main_result, relative_misfit


@dataclass(frozen=True)
class PlainOperator:
    """Calling this applies the operator to a batch. Weights multiply the traces both ways."""

    common: Settings
    plan: Plan
    kind: str
    adj: bool

    def __call__(self, batch: list[Located]) -> list[Finished]:
        return in_groups(batch, lambda one: self._geometry(one)[0].key, self._applied)

    def _geometry(self, one: Located) -> tuple[Geometry, ndarray | bool]:
        """Return the gather's geometry, and which of its traces the curves can reach."""
        user_geometry, aside = geometry_for_user(one.gather, self.common.axes), one.gather.aside
        if aside is None or len(aside.traces) == len(user_geometry.offsets):
            return user_geometry, True
        live = user_geometry.of_traces(
            np.delete(np.arange(len(user_geometry.offsets)), aside.traces)
        )
        geometry, is_reached = within_reach(user_geometry, live)
        return geometry, is_reached[:, None]

    def _applied(self, batch: list[Located]) -> list[Finished]:
        geometry = self._geometry(batch[0])[0]
        operator = self.common.operators.of(self.plan.as_solved(geometry))
        moveouts = [
            NormalMoveout(geometry.time, one.gather.distances, one.velocity.given)
            if one.velocity
            else None
            for one in batch
        ]
        pairs = list(zip(batch, moveouts, strict=True))
        if self.adj:
            given = [moveout.apply(one.gather) if moveout else one.gather for one, moveout in pairs]
            inputs = np.stack([_weighted(one.samples, one.weights) for one in given])
            panels = operator.adjoint(inputs)
        else:
            inputs = np.stack([one.gather.samples for one in batch])
            panels = inputs.reshape(len(batch), operator.basis.count, geometry.rows, -1)
        fits = operator.forward(panels) if self.plan.needs_fit else [None] * len(batch)
        return [
            self._finished(operator, one, moveout, inputs[i], panels[i], fits[i])
            for i, (one, moveout) in enumerate(pairs)
        ]

    def _finished(
        self,
        operator: ExpandedOperator,
        one: Located,
        moveout: NormalMoveout | None,
        given: ndarray,
        panel: ndarray,
        fit: ndarray | None,
    ) -> Finished:
        gather, solved, arrays, noise = one.gather, operator.geometry, {}, None
        user_geometry, is_reached = self._geometry(one)
        if fit is not None:
            fit = fit if self.adj else _weighted(fit, gather.weights)
            fit = fit if is_reached is True else fit * is_reached
            fit = moveout.restore(fit) if moveout else fit
        if zone := one.zone:
            rejected = zone.reject(panel, solved, None)
            noise = zone.from_start(operator.forward(rejected.panel[None])[0], solved.time)
            noise = moveout.restore(noise) if moveout else noise
            arrays["zone"] = zone.as_mask(rejected.weights, solved, user_geometry)
        if one.velocity:
            arrays["vout"] = one.velocity.given.values
        if self.kind == "spectrum":
            rows = np.arange(solved.rows)
            weights = np.ones(1) if self.adj else image_weights(solved, rows, None)
            arrays[MAIN] = image(panel, solved, rows, weights)
        else:
            arrays[MAIN] = main_result(gather, self.kind, self.adj, panel, fit, noise)
        is_checked = self.plan.checks.aliasing and gather.number % GATHERS_PER_CHECK == 0
        remarks = aliasing_loss(solved, given, not self.adj) if is_checked else ()
        misfit = relative_misfit(gather, fit) if self.adj and fit is not None else None
        return Finished(gather, arrays, list(remarks), misfit=misfit)


def _weighted(traces: ndarray, weights: ndarray | None) -> ndarray:
    return traces if weights is None else traces * weights[:, None].astype(traces.dtype)
