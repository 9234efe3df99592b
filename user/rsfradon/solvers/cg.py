"""Conjugate gradients for damped least squares."""

import numpy as np
from numpy import ndarray

from ..kernels.native.loading import call
from ..operators.base import Pair

# Beyond this drop in the squared gradient, single precision adds only noise.
_CONVERGED = 1e-13
# A greater damping gives no model either, and would overflow single precision.
_MOST_DAMPING = 1e20


def energy(values: ndarray) -> float:
    """Return the sum of the squares of a real array of any shape."""
    return float(np.vdot(values, values))


def conjugate_gradients(
    operator: Pair,
    data: ndarray,
    damping: float,
    steps: int,
    start: ndarray | None = None,
) -> ndarray:
    """Minimize |A m - d|^2 + damping |m|^2 by conjugate gradients, in single precision.

    Parameters
    ----------
    operator : Pair
        The functions that apply A and its adjoint.
    data : ndarray
        The data d, in the shape that A returns.
    damping : float
        The weight of the model's energy.
    steps : int
        The maximum number of iterations.
    start : ndarray, optional
        The first model, which may be overwritten. The default is zero.

    Returns
    -------
    ndarray of float32
        The model m, in the shape that the adjoint returns.
    """
    damping = min(float(damping), _MOST_DAMPING)
    residual = _packed(data - operator.forward(start) if start is not None else data.copy())
    gradient = _packed(operator.adjoint(residual))
    model = np.zeros_like(gradient) if start is None else _packed(start)
    first_size = size = length_squared = _update(1, gradient, -damping, model)
    direction = gradient.copy()
    for step in range(steps):
        if size <= _CONVERGED * first_size:
            break
        image = _packed(operator.forward(direction))
        descent = float(np.vdot(direction, gradient))
        # In theory descent equals size. This form cannot diverge once rounding takes over.
        length = descent / (energy(image) + damping * length_squared or np.inf)
        _update(1, model, length, direction)
        if step == steps - 1:
            break
        _update(1, residual, -length, image)
        gradient = _packed(operator.adjoint(residual))
        size, last_size = _update(1, gradient, -damping, model), size
        length_squared = _update(size / last_size, direction, 1, gradient)
    return model


def _packed(values: ndarray) -> ndarray:
    return np.ascontiguousarray(values, np.float32)


def _update(a: float, x: ndarray, b: float, y: ndarray) -> float:
    """Set x to a x + b y, and return its new energy."""
    return float(call("vectors.update", np.float32(a), x.ravel(), np.float32(b), y.ravel()))
