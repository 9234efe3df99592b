"""A function that is picked at some times or offsets."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray


class Function(NamedTuple):
    """A function is linear between its `values` at the rising `knots`, and constant beyond."""

    knots: ndarray
    values: ndarray

    def at(self, points: ndarray) -> ndarray:
        return np.asarray(np.interp(points, self.knots, self.values))
