"""inv=n and adj=n: the operator or its adjoint, with nothing conditioned and nothing inverted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..conditioning.nmo import NormalMoveout
from ..geometry import Gather, Geometry
from ..separation.dispersion import image, image_weights
from .axes import Axes, geometry_for_user, within_reach
from .result import with_idle_traces
from .settings import Settings


class Applied(NamedTuple):
    """A gather has a `panel`, and a `fit` and a `noise` if they were asked for."""

    gather: Gather
    adj: bool
    panel: ndarray
    fit: ndarray | None
    noise: ndarray | None

    def result(self, kind: str) -> ndarray:
        """Return what result= asks for."""
        gather, adj, panel, fit, noise = self
        if kind == "model" and adj:
            return panel
        if kind in ("model", "fit"):
            assert fit is not None
            return with_idle_traces(fit, gather, fills_dead=True)
        assert noise is not None
        noise = noise * gather.unmuted if adj else noise
        return noise if kind == "noise" else with_idle_traces(gather.samples - noise, gather, False)


class Plain(NamedTuple):
    """The operator of this `geometry` was `applied` to the `given` traces, after their NMO.

    `zone` is the rejected one, on the line's axes.
    """

    applied: Applied
    geometry: Geometry
    given: ndarray
    zone: ndarray | None

    def result(self, kind: str) -> ndarray:
        if kind != "spectrum":
            return self.applied.result(kind)
        rows = np.arange(self.geometry.rows)
        weights = np.ones(1) if self.applied.adj else image_weights(self.geometry, rows, None)
        return image(self.applied.panel, self.geometry, rows, weights)


def reached_geometry(gather: Gather, axes: Axes) -> tuple[Geometry, ndarray]:
    """Return the gather's geometry, and which of its traces the curves can reach."""
    geometry, aside = geometry_for_user(gather, axes), gather.aside
    traces = np.arange(len(geometry.offsets))
    if aside is None or len(aside.traces) == len(traces):
        return geometry, np.ones(len(traces), bool)
    return within_reach(geometry, geometry.of_traces(np.delete(traces, aside.traces)))


def apply_operator(
    batch: Sequence[tuple[Gather, Settings]], adj: bool, needs_fit: bool
) -> Iterator[Plain]:
    """Apply one operator to gathers that share it. Weights multiply the traces both ways."""
    first, common = batch[0]
    geometry = reached_geometry(first, common.axes)[0]
    operator = common.operators.of(common.axes.as_solved(geometry))
    solved = operator.geometry
    moveouts = [
        NormalMoveout(geometry.time, gather.distances, own.velocity.given) if own.velocity else None
        for gather, own in batch
    ]
    if adj:
        pairs = zip(batch, moveouts, strict=True)
        corrected = [moveout.apply(one) if moveout else one for (one, _), moveout in pairs]
        given = np.stack([_weighted(one.samples, one.weights) for one in corrected])
        panels = operator.adjoint(given)
    else:
        given = np.stack([gather.samples for gather, _ in batch])
        panels = given.reshape(len(batch), operator.basis.count, geometry.rows, -1)
    fits = operator.forward(panels) if needs_fit else None
    for i, ((gather, own), moveout) in enumerate(zip(batch, moveouts, strict=True)):
        fit = noise = zone = None
        if fits is not None:
            fit = fits[i] if adj else _weighted(fits[i], gather.weights)
            fit[~reached_geometry(gather, common.axes)[1]] = 0
            fit = moveout.restore(fit) if moveout else fit
        if own.zone:
            rejected = own.zone.reject(panels[i], solved, None)
            noise = own.zone.from_start(operator.forward(rejected.panel[None])[0], solved.time)
            noise = moveout.restore(noise) if moveout else noise
            zone = own.zone.as_mask(rejected.weights, solved, geometry)
        yield Plain(Applied(gather, adj, panels[i], fit, noise), solved, given[i], zone)


def _weighted(traces: ndarray, weights: ndarray | None) -> ndarray:
    return traces if weights is None else traces * weights[:, None].astype(traces.dtype)
