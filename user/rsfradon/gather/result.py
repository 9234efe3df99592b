"""What comes of one gather."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import Message, RadonError
from ..conditioning.chain import Conditioned
from ..geometry import Gather, Geometry
from ..methods.base import Solution
from ..operators.expanded import ExpandedOperator
from ..separation.dispersion import image, image_weights
from ..separation.harm import limit_spectral_gain
from ..separation.noise import Separation
from ..separation.zones import nearest_rows
from ..velocity.primaries import Path
from .axes import geometry_for_user, within_reach
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Problem:
    """A problem is d = L m for one `gather`: d is `conditioned`, and L is the `operator`."""

    gather: Gather
    settings: Settings
    conditioned: Conditioned
    operator: ExpandedOperator
    # What the gather has shown of its velocities, if they were looked for.
    path: Path | None


class RevisedNoise(NamedTuple):
    """The `noise` after a last step on the recorded gather, for ground roll or with guide=.

    With a guide, `matched` is the part that the guide supplied, and `trust` goes from 0 to 1.
    """

    noise: ndarray
    matched: ndarray | None = None
    trust: float = 1.0


@dataclass(frozen=True, eq=False)
class Result:
    """A result is a gather's panel, on the axes of its own `geometry`.

    Gathers that come from it are as the input was: raw or corrected, in its own amplitudes, and
    with the trace headers of `gather`. Each is worked out when it is first asked for.
    """

    problem: Problem
    solution: Solution
    separation: Separation | None
    revised: RevisedNoise | None = None

    def __post_init__(self) -> None:
        if not np.isfinite(self.solution.panel.sum()):
            number = self.gather.number + 1
            raise RadonError(
                Message("gather {}: the solve broke down; give a larger {eps}", number)
            )

    @property
    def is_of_shot(self) -> bool:
        """Say whether the noise is a whole shot's ground roll. The panel is then of one side."""
        return self.revised is not None and self.revised.matched is None

    @property
    def gather(self) -> Gather:
        return self.problem.gather

    @property
    def geometry(self) -> Geometry:
        """Return the curves and the axes that the panel was solved on."""
        return self.problem.operator.geometry

    @cached_property
    def user_geometry(self) -> Geometry:
        """Return the same on the line's axes, which are those of the files that are written."""
        return geometry_for_user(self.gather, self.problem.settings.axes)

    @property
    def panel(self) -> ndarray:
        """Return the panel, (basis, rows, ntau), in the gather's own amplitudes."""
        return self.solution.panel * self.problem.conditioned.scale

    @cached_property
    def prediction(self) -> ndarray:
        """Return L m, which is to match the conditioned traces."""
        if self.solution.fit is not None:
            return self.solution.fit
        return self.problem.operator.forward(self.solution.panel[None])[0]

    @cached_property
    def corrected_fit(self) -> ndarray:
        """Return the fit before its NMO is undone. Dead traces get theirs at their own offsets."""
        prediction, solved, user_geometry = self.prediction, self.geometry, self.user_geometry
        if not np.array_equal(solved.distances, user_geometry.distances):
            geometry, is_reached = within_reach(solved.on_traces_of(user_geometry), solved)
            operator = self.problem.settings.operators.of(geometry, self.problem.operator.basis)
            prediction = operator.forward(self.solution.panel[None])[0] * is_reached[:, None]
        return self.problem.conditioned.as_fit(prediction)

    @cached_property
    def fit(self) -> ndarray:
        """Return the gather that the panel predicts, with all that lies outside its band."""
        conditioned = self.problem.conditioned
        inside = conditioned.gather.samples
        return conditioned.as_recorded(self.corrected_fit, inside) + (self.gather.samples - inside)

    @cached_property
    def noise(self) -> ndarray:
        """Return what the rejected zone predicts. It is zero where the gather is muted."""
        if self.revised:
            return self.revised.noise
        assert self.separation is not None
        conditioned = self.problem.conditioned
        noise, traces = conditioned.as_recorded(self.separation.noise), conditioned.traces
        if conditioned.moveout:
            raw = conditioned.gather.samples
            noise = limit_spectral_gain(raw, noise, traces.order, traces.period)
        return noise * self.gather.unmuted

    @cached_property
    def corrected_noise(self) -> ndarray:
        """Return the noise after NMO, or without a rejected zone what the fit leaves there."""
        conditioned = self.problem.conditioned
        if self.revised:
            return conditioned.corrected_as(self.noise)
        if self.separation:
            return self.separation.noise
        return np.asarray(conditioned.corrected.samples - self.corrected_fit)

    @property
    def signal(self) -> ndarray:
        return self.gather.samples - self.noise

    @property
    def velocity(self) -> ndarray | None:
        """Return the rms velocities that the gather was corrected with, one for each sample."""
        used = self.problem.conditioned.velocity
        return None if used is None else used.values

    @property
    def zone(self) -> ndarray:
        """Return the weights of the rejected zone on the line's axes, as mask= takes them."""
        zone = self.problem.settings.zone
        assert zone is not None and self.separation is not None
        return zone.as_mask(self.separation.weights, self.geometry, self.user_geometry)

    @property
    def cut(self) -> ndarray:
        """Return the p of the cut at each time of the record."""
        assert self.separation is not None and self.separation.cut is not None
        tau = self.geometry.tau.values
        along = np.broadcast_to(np.atleast_2d(self.separation.cut)[0], tau.shape)
        return np.interp(self.gather.time.values, tau, along)

    @property
    def model_weights(self) -> ndarray:
        """Return the method's weights by frequency, on the line's axes."""
        assert self.solution.weights is not None
        return self.solution.weights[nearest_rows(self.geometry, self.user_geometry)]

    @cached_property
    def spectrum(self) -> ndarray:
        """Return the panel's amplitudes by frequency, on the line's axes."""
        rows = nearest_rows(self.geometry, self.user_geometry)
        weights = image_weights(self.geometry, rows, self.problem.conditioned.traces)
        return image(self.solution.panel, self.geometry, rows, weights)


def with_idle_traces(values: ndarray, gather: Gather, fills_dead: bool) -> ndarray:
    """Give the traces that took no part their samples back, in place. A fit fills dead ones."""
    if aside := gather.aside:
        back = ~(aside.dead & fills_dead)
        values[aside.traces[back]] = aside.samples[back, : values.shape[1]]
    return values
