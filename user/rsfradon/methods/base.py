"""What a gather needs from a method, and what a method is given."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map
from ..conditioning.traces import Traces
from ..geometry import Geometry
from ..operators.expanded import Basis, ExpandedOperator
from ..options.common import TaskOptions

Own = TypeVar("Own")

# Times that a method of one pass fills in missing samples from its own fit, and revises weights.
_FILLS, _REVISIONS = 2, 1


class FitTarget(Protocol):
    """This is what a method sees of a gather: the traces that are to be fitted.

    Their weights can be revised, once a fit shows its bad traces.
    """

    traces: Traces

    @property
    def can_revise(self) -> bool: ...

    def revise(self, prediction: ndarray) -> bool:
        """Renew `traces` from a prediction of them, and say whether they have changed."""


@dataclass(frozen=True, eq=False)
class WarmStart:
    """What a solved gather hands on to the next one of its run: see follow=.

    `model` lies on the axes of `geometry`, and `sharp_share` is what the user can set as focus=.
    The rest are shares of the data's power, as a fresh solve has measured them: the least and the
    mean error on withheld traces, the final misfit, and what statics and outliers have changed.
    """

    model: ndarray
    geometry: Geometry
    sharp_share: float
    noise: float
    withheld_error: float
    misfit: float
    revised: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A solution is the panel that a method has found for one gather.

    `panel` is (basis, rows, ntau). The rest is what a method happens to know of it. `fit` is the
    gather that it predicts, and `top` a frequency above which it is empty. `misfit` is a quick
    estimate of the share of the energy that it leaves, or 1 if there is none. `weights` are the
    model weights, as (rows, the record's frequencies). The next gather may use `warm_start`.
    """

    panel: ndarray
    fit: ndarray | None = None
    top: float = np.inf
    misfit: float = 1.0
    weights: ndarray | None = None
    warm_start: WarmStart | None = None


class Needs(NamedTuple):
    """The `copies` of a gather and its panel that a method holds, and its best `batch` size.

    With `kernels`, even one gather needs them. Without, it builds its matrices `passes` times.
    """

    copies: float
    batch: int = 1
    passes: int = 4
    kernels: bool = False


class Workload(NamedTuple):
    """A workload tells a method of the line to come, and of the bytes of `room` that are free."""

    gathers: int
    is_uniform: bool
    traces: int
    geometry: Geometry
    room: float
    gather_bytes: float
    uses_kernels: bool


class Method(ABC, Generic[Own]):
    """A method finds the panel m of a gather d = L m.

    `Options` is the dataclass of its parameters.
    """

    Options: ClassVar[type]
    # Whether the result is linear in the data, and whether it needs times and offsets.
    linear = False
    needs_units = True
    # Defaults that differ when the result is a spectrum, whose peaks move with frequency.
    for_spectra: Mapping[str, object] = MappingProxyType({})

    def __init__(self, options: Own, task: TaskOptions) -> None:
        self.options, self.task = options, task

    @property
    def basis(self) -> Basis:
        """Return the amplitudes across offset, each of which gets a panel."""
        return Basis()

    @property
    def tunes_itself(self) -> bool:
        """Say whether its own weights decide what is left unfitted, and not the user's."""
        return False

    @property
    def follows(self) -> bool:
        """Say whether it iterates, and so can save time by starting from the last gather."""
        return False

    @property
    def writes_weights(self) -> bool:
        """Say whether wout= has asked for `Solution.weights`."""
        return False

    def check(self, geometry: Geometry) -> None:
        """Refuse options that do not go with the geometry."""

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=8.0, kernels=True)

    def reserve(self, workload: Workload) -> float:
        """Return the bytes that it will keep for itself from batch to batch."""
        return 0

    @abstractmethod
    def solve(self, operator: ExpandedOperator, gather: FitTarget) -> Solution: ...

    def solve_from(
        self, last: WarmStart, operator: ExpandedOperator, gather: FitTarget
    ) -> Solution:
        """Return the solution, starting from the `last` gather's as far as that predicts this."""
        return self.solve(operator, gather)

    def solve_together(
        self, operator: ExpandedOperator, gathers: Sequence[FitTarget]
    ) -> list[Solution]:
        """Return the solutions for gathers of one geometry, which may share a factorization."""
        return parallel_map(partial(self.solve, operator), gathers)


def solve_and_revise(
    solve: Callable[[Traces], Solution], operator: ExpandedOperator, gather: FitTarget
) -> Solution:
    """Run a method of one pass, judge the traces by its fit, and run it again if they change."""

    def predicted(solution: Solution) -> ndarray:
        return operator.up_to(solution.top).forward(solution.panel[None])[0]

    def with_holes_filled(traces: Traces) -> Solution:
        solution = solve(traces)
        for _ in range(0 if traces.holes is None else _FILLS):
            solution = solve(traces.filled(predicted(solution)))
        return solution

    solution = with_holes_filled(gather.traces)
    for _ in range(_REVISIONS if gather.can_revise else 0):
        fit = predicted(solution)
        if not gather.revise(fit):
            return replace(solution, fit=fit)
        solution = with_holes_filled(gather.traces)
    return solution
