"""What a job needs from a method."""

from abc import ABC, abstractmethod

import numpy as np
from numpy import ndarray

from ..grouping import Arrays
from ..operators.base import RadonOperator
from ..operators.expanded import Basis
from ..settings import Settings
from ..threads import spread, thread_count


class Method(ABC):
    """`gathers` is the length of the line, and `keep_bytes` the room for factorizations."""

    # Arrays the size of a padded gather plus its panels that exist at the peak.
    copies = 3.0
    keep_bytes = 0
    # Whether even one gather repays the import of Numba.
    needs_kernels = False

    def __init__(self, settings: Settings, basis: Basis, gathers: int) -> None:
        self.settings, self.basis, self.gathers = settings, basis, gathers

    @abstractmethod
    def invert(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        """Data (gathers, nx, nt) to "panel" (gathers, basis, np, nt) and any side results.

        `weights` is (gathers, nx), and zero on dead traces.
        """

    def best_batch(self) -> int:
        return thread_count()


class ScaledMethod(Method):
    """An iterative method. It sees one gather, peaking at 1, so its scale cannot matter."""

    needs_kernels = True

    @abstractmethod
    def invert_one(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        """As `invert`, without the axis of gathers."""

    def invert(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        def invert(index: int) -> Arrays:
            trust = weights[index]
            gather = np.where(trust[:, None] > 0, data[index], 0)
            peak = abs(gather).max() or np.float32(1)
            if self.settings.eps is None:
                trust = trust / (trust.max() or 1)
            results = self.invert_one(operator, gather / peak, trust)
            return results | {"panel": results["panel"] * peak}

        parts = spread(invert, range(len(data)))
        return {name: np.stack([part[name] for part in parts]) for name in parts[0]}
