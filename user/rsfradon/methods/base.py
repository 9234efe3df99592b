"""What a job needs from a method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

from ..conditioning.traces import Traces
from ..grouping import Arrays
from ..operators.base import RadonOperator
from ..operators.expanded import Basis, ExpandedOperator
from ..settings import Settings
from ..threads import spread, thread_count


class Method(ABC):
    """`gathers` is the length of the line, and `keep_bytes` the room for factorizations."""

    # Arrays the size of a padded gather plus its panels that exist at the peak.
    copies = 3.0
    keep_bytes = 0
    # Whether even one gather repays the import of Numba.
    needs_kernels = False
    # Whether the result is to stay linear in the data, unless the user asks otherwise.
    linear = False

    def __init__(self, settings: Settings, basis: Basis, gathers: int) -> None:
        self.settings, self.basis, self.gathers = settings, basis, gathers

    @abstractmethod
    def invert(self, operator: RadonOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        """For each gather, "panel" (basis, np, ntau) and any side results."""

    def best_batch(self) -> int:
        return thread_count()


class GatherMethod(Method):
    """An iterative method, which takes one gather at a time."""

    needs_kernels = True

    @abstractmethod
    def invert_one(self, operator: RadonOperator, traces: Traces) -> Arrays: ...

    def invert(self, operator: RadonOperator, gathers: Sequence[Traces]) -> list[Arrays]:
        return spread(partial(self.invert_one, operator), gathers)


def refitted(solve: Callable[[], Arrays], operator: ExpandedOperator, traces: Traces) -> Arrays:
    """For methods of one pass: solve, judge the traces by the fit, and solve again if need be."""
    results = solve()
    for _ in range(traces.learns * (1 + bool(traces.treatment.adapt))):
        fit = operator.forward(results["panel"][None])[0]
        if not traces.learn(fit):
            return results | {"fit": fit}
        results = solve()
    return results
