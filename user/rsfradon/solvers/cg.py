"""Conjugate gradients for damped least squares, on a batch of independent problems."""

import numpy as np
from numpy import ndarray

from ..operators.base import Pair

# Beyond this drop in the squared gradient, single precision adds only noise.
_CONVERGED = 1e-13


def dots(a: ndarray, b: ndarray) -> ndarray:
    """One inner product per gather, shaped to scale `a`."""
    flat = np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1))
    return flat.reshape(-1, *[1] * (a.ndim - 1))


def ratio(above: ndarray, below: ndarray) -> ndarray:
    """above / below, and zero where below is not positive."""
    return np.where(below > 0, above, 0) / np.where(below > 0, below, 1)


def conjugate_gradients(operator: Pair, data: ndarray, damping: ndarray, steps: int) -> ndarray:
    """Minimize |A m - d|^2 + damping |m|^2 from m = 0; `damping` has one value a gather."""
    residual = data.copy()
    gradient = operator.adjoint(residual)
    model, direction = np.zeros_like(gradient), gradient.copy()
    size = first_size = dots(gradient, gradient)
    damping = damping.astype(np.float32).reshape(size.shape)
    for step in range(steps):
        moving = size > _CONVERGED * first_size
        if not moving.any():
            break
        image = operator.forward(direction)
        curvature = dots(image, image).reshape(size.shape) + damping * dots(direction, direction)
        length = ratio(size * moving, curvature)
        model += np.multiply(direction, length, out=gradient)
        if step == steps - 1:
            break
        image *= length.reshape(-1, *[1] * (image.ndim - 1))
        residual -= image
        gradient = operator.adjoint(residual)
        gradient -= damping * model
        size, last_size = dots(gradient, gradient), size
        direction *= ratio(size, last_size)
        direction += gradient
    return model
