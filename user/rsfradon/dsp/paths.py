"""A smooth path through a table of costs: the mean of all paths, by their likelihood."""

import numpy as np
from numpy import ndarray


def mean_path(cost: ndarray, moves: ndarray) -> ndarray:
    """Return the chance of each column in each row, by the forward-backward algorithm.

    A path costs `cost` at each of its places, and moves[i, j] for a step from column i to j.
    """
    places = np.exp(-2 * (cost - cost.min(axis=1, keepdims=True)))
    steps = np.exp(-2 * moves) + 1e-100
    forward, backward = places.copy(), np.ones_like(places)
    for i in range(1, len(places)):
        forward[i] *= forward[i - 1] @ steps
        forward[i] /= forward[i].sum()
        backward[-1 - i] = steps @ (backward[-i] * places[-i])
        backward[-1 - i] /= backward[-1 - i].sum()
    chances = forward * backward
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
