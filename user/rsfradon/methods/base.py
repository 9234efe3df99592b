"""What a job needs from a method."""

from abc import ABC, abstractmethod

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from ..grouping import Arrays, joined
from ..operators.base import RadonOperator
from ..operators.expanded import Basis
from ..settings import Settings
from ..threads import blocks, spread, thread_count


class Method(ABC):
    """`gathers` is the length of the line, and `keep_bytes` the room for factorizations."""

    # Arrays the size of a padded gather plus its panels that exist at the peak.
    copies = 3.0
    keep_bytes = 0

    def __init__(self, settings: Settings, basis: Basis, gathers: int) -> None:
        self.settings, self.basis, self.gathers = settings, basis, gathers

    @abstractmethod
    def invert(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        """Data (gathers, nx, nt) to "panel" (gathers, basis, np, nt) and any side results.

        `weights` is (gathers, nx), and zero on dead traces.
        """

    def best_batch(self, geometry: Geometry) -> int:
        return 16 if geometry.linear else 2 * thread_count()

    def needs_kernels(self) -> bool:
        """Whether even one gather repays the import of Numba."""
        return False


class ScaledMethod(Method):
    """A nonlinear method. It sees gathers that peak at 1, so their scale cannot matter."""

    @abstractmethod
    def invert_scaled(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays: ...

    def invert(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        data = np.where(weights[:, :, None] > 0, data, 0)
        peaks = abs(data).max(axis=(1, 2), keepdims=True)
        data /= np.where(peaks > 0, peaks, 1)
        if self.settings.eps is None:
            weights = weights / np.maximum(weights.max(axis=1, keepdims=True), 1e-30)
        # Only linear interpolation gains from gathers side by side; others stay in cache alone.
        parts = blocks(len(data), 16 if operator.geometry.linear else 1)
        result = joined(spread(lambda i: self.invert_scaled(operator, data[i], weights[i]), parts))
        result["panel"] *= peaks[:, None]
        return result
