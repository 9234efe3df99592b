"""Conjugate gradients for damped least squares."""

import numpy as np
from numpy import ndarray

from ..kernels.loading import call
from ..operators.base import Pair

# Beyond this drop in the squared gradient, single precision adds only noise.
_CONVERGED = 1e-13


def energy(values: ndarray) -> float:
    return float(np.vdot(values, values))


def conjugate_gradients(
    operator: Pair,
    data: ndarray,
    damping: float,
    steps: int,
    start: ndarray | None = None,
    tolerance: float = 0.0,
) -> ndarray:
    """Minimize |A m - d|^2 + damping |m|^2, from zero or from `start`, which is overwritten.

    It stops early once three steps have lowered that sum by less than `tolerance` of it each.
    """
    damping = min(float(damping), 1e20)
    residual = _floats(data.copy() if start is None else data - operator.forward(start))
    gradient = _floats(operator.adjoint(residual))
    model = np.zeros_like(gradient) if start is None else _floats(start)
    size, _ = _blend(gradient, 1, model, -damping)
    direction, first_size, descent, direction_size = gradient.copy(), size, size, size
    objective = [energy(residual) + damping * energy(model)]
    for step in range(steps):
        if size <= _CONVERGED * first_size:
            break
        image = operator.forward(direction)
        curvature = energy(image) + damping * direction_size
        if curvature <= 0:
            break
        # Equal to size / curvature, but it cannot diverge once rounding takes over.
        length = descent / curvature
        _blend(model, 1, direction, length)
        objective.append(objective[-1] - length * descent)
        if step == steps - 1 or (
            tolerance and step >= 2 and objective[-4] < objective[-1] * (1 + 3 * tolerance)
        ):
            break
        _blend(residual, 1, image, -length)
        gradient, last_size = _floats(operator.adjoint(residual)), size
        size, _ = _blend(gradient, 1, model, -damping)
        direction_size, descent = _blend(direction, size / last_size, gradient, 1)
    return model


def _floats(values: ndarray) -> ndarray:
    return np.ascontiguousarray(values, np.float32)


def _blend(y: ndarray, a: float, x: ndarray, b: float) -> list[float]:
    """y, which `_floats` made, becomes a y + b x. Returns the new y.y and y.x."""
    sums = np.empty(2)
    call("vectors.blend", y.reshape(-1), a, _floats(x).reshape(y.size), b, sums)
    return [float(sums[0]), float(sums[1])]
