"""Conjugate gradients for damped least squares."""

import numpy as np
from numpy import ndarray

from ..operators.base import Pair

# Beyond this drop in the squared gradient, single precision adds only noise.
_CONVERGED = 1e-13
# A greater damping gives no model either, and would overflow single precision.
_MOST_DAMPING = 1e20


def energy(values: ndarray) -> float:
    return float(np.vdot(values, values))


def conjugate_gradients(
    operator: Pair,
    data: ndarray,
    damping: float,
    steps: int,
    start: ndarray | None = None,
) -> ndarray:
    """Minimize |A m - d|^2 + damping |m|^2, from zero or from `start`, which is overwritten."""
    damping = min(float(damping), _MOST_DAMPING)
    residual = data.copy() if start is None else data - operator.forward(start)
    gradient = operator.adjoint(residual)
    model = np.zeros_like(gradient) if start is None else start
    gradient -= damping * model
    direction, size = gradient.copy(), energy(gradient)
    first_size = size
    for step in range(steps):
        if size <= _CONVERGED * first_size:
            break
        image = operator.forward(direction)
        descent = float(np.vdot(direction, gradient))
        # In theory descent equals size. This form cannot diverge once rounding takes over.
        length = descent / (energy(image) + damping * energy(direction) or np.inf)
        model += length * direction
        if step == steps - 1:
            break
        residual -= length * image
        gradient = operator.adjoint(residual)
        gradient -= damping * model
        size, last_size = energy(gradient), size
        direction *= size / last_size
        direction += gradient
    return model
