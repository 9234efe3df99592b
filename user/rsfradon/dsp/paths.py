"""A smooth path through a table of costs: the mean of all paths, by their likelihood."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE


def mean_path(cost: ndarray, moves: ndarray) -> ndarray:
    """Return the chance of each column in each row, by the forward-backward algorithm.

    A path costs `cost` at each of its places, and moves[i, j] for a step from column i to j.
    There may be such a table for each step.
    """
    places = np.exp(-2 * (cost - cost.min(axis=1, keepdims=True)))
    steps = np.broadcast_to(np.exp(-2 * moves) + TINY_DOUBLE, (len(cost) - 1, *moves.shape[-2:]))
    forward, backward = places.copy(), np.ones_like(places)
    for i in range(1, len(places)):
        forward[i] *= forward[i - 1] @ steps[i - 1]
        forward[i] /= forward[i].sum()
        backward[-1 - i] = steps[-i] @ (backward[-i] * places[-i])
        backward[-1 - i] /= backward[-1 - i].sum()
    chances = forward * backward
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
