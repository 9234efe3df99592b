"""What the pipeline needs from a method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import ClassVar, Generic, NamedTuple, TypeVar

from numpy import ndarray

from ..base.threads import parallel_map
from ..geometry import Geometry
from ..operators.expanded import Basis, ExpandedOperator
from .traces import Traces

Own = TypeVar("Own")
Arrays = dict[str, ndarray]
# Times that a method of one pass puts its prediction in place of missing samples.
_FILLS = 3


class Needs(NamedTuple):
    """`copies` of a padded gather with its panels exist at the peak.

    `batch` gathers go best together; None is one for each thread. With `kernels` even one
    gather needs them; without, it builds its matrices `passes` times.
    """

    copies: float
    batch: int | None = None
    passes: int = 4
    kernels: bool = False


class Workload(NamedTuple):
    """The line's gathers, whether they have one geometry, their most traces and widest
    geometry, the bytes that are free, the bytes that one gather takes, and whether
    the kernels may be used."""

    gathers: int
    is_uniform: bool
    traces: int
    geometry: Geometry
    room: float
    gather_bytes: float
    uses_kernels: bool


class Method(ABC, Generic[Own]):
    """Finds the panel m of a gather d = L m. `Options` is the dataclass of its parameters."""

    Options: ClassVar[type]
    # Whether the result is linear in the data, and whether it needs times and offsets.
    linear = False
    needs_units = True
    # Defaults that differ when the result is a spectrum, whose peaks move with frequency.
    for_spectra: Mapping[str, object] = MappingProxyType({})

    def __init__(self, options: Own) -> None:
        self.options = options

    @property
    def basis(self) -> Basis:
        """The amplitudes across offset that it gives a panel each."""
        return Basis()

    @property
    def side_outputs(self) -> tuple[str, ...]:
        """The side results that were asked for. Each is (rows, the record's frequencies)."""
        return ()

    def check(self, geometry: Geometry) -> None:
        """Refuse options that do not go with the geometry."""

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=8.0, kernels=True)

    def reserve(self, workload: Workload) -> float:
        """Bytes that it will keep for itself from batch to batch."""
        return 0

    @abstractmethod
    def invert_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        """ "panel", (basis, rows, ntau), and any side results.

        It may add "fit"; "top", a frequency above which the panel is empty; and "unfitted",
        a quick estimate of the share of the energy that the panel leaves.
        """

    def invert(self, operator: ExpandedOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        """For gathers of one geometry."""
        return parallel_map(partial(self.invert_one, operator), gathers)


def refitted(solve: Callable[[], Arrays], operator: ExpandedOperator, traces: Traces) -> Arrays:
    """For methods of one pass: solve, judge the traces by the fit, and solve again if need be."""
    results = solve()
    for _ in range(_FILLS * (traces.holes is not None)):
        traces.fill_holes(operator.forward(results["panel"][None])[0])
        results = solve()
    for _ in range(traces.learns * (1 + bool(traces.treatment.adapt))):
        fit = operator.forward(results["panel"][None])[0]
        if not traces.learn(fit):
            return results | {"fit": fit}
        results = solve()
    return results
