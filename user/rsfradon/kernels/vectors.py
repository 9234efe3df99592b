"""The vector updates of conjugate gradients, each in one pass over memory."""

from numpy import ndarray

from . import LANES
from .native.declaring import kernel
from .native.lanes import full, load, store, total

# Squares are summed in single precision over this many values, and in double precision beyond.
_RUN = 256 * LANES


@kernel("f4 f4:1 f4 f4:1")
def update(a: float, x: ndarray, b: float, y: ndarray) -> float:
    """Set x to a x + b y, and return its new energy.

    Parameters
    ----------
    a : float
        The factor of x.
    x : ndarray, shape (n,)
        The vector that is overwritten.
    b : float
        The factor of y.
    y : ndarray, shape (n,)
        The vector that is added.

    Returns
    -------
    float
        The sum of the squares of the new x.
    """
    whole, energy = len(x) - len(x) % LANES, 0.0
    for start in range(0, whole, _RUN):
        squares = full(0, x)
        for i in range(start, min(start + _RUN, whole), LANES):
            value = a * load(x, i) + b * load(y, i)
            store(x, i, value)
            squares += value * value
        energy += total(squares)
    for i in range(whole, len(x)):
        x[i] = a * x[i] + b * y[i]
        energy += x[i] * x[i]
    return energy
