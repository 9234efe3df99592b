"""Guitton's pass from low to high frequency. It is one loop so that it never needs the GIL."""

import numpy as np
from numpy import ndarray

from . import weighted
from .compile import helper, kernel

# No weight falls below this share of the largest, so that new events can enter.
FLOOR = 1e-4
# This share of the residual is spread over all p, so that noise cannot lock the weights.
OPENNESS = 0.03
# Share of the earlier frequencies in the noise estimate, and bounds on the relative damping.
NOISE_MEMORY = 0.9
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 0.1, 1e-5, 10.0


@helper
def _weights(history: ndarray, width: float, power: float) -> ndarray:
    """history^(power / 2) after Gaussian smoothing, scaled to peak at 1."""
    count, reach = len(history), int(min(3 * width, len(history) - 1))
    smoothed, cover = np.zeros(count), np.zeros(count)
    for lag in range(-reach, reach + 1):
        bell = np.exp(-0.5 * (lag / max(width, 1e-3)) ** 2)
        for j in range(max(0, -lag), min(count, count - lag)):
            smoothed[j] += bell * history[j + lag]
            cover[j] += bell
    smoothed = smoothed / cover + 1e-200
    return (smoothed / smoothed.max()) ** (power / 2) + FLOOR


@kernel(
    "void(c8[:,::1], f8[::1], f8[::1], f8[::1], f8[::1], f4[:,::1], f8[::1], f8, "
    "f8, f8, f8, f8[:,::1], c8[:,::1], f4[:,::1])"
)
def sweep(
    spectra: ndarray,
    hertz: ndarray,
    level: ndarray,
    g: ndarray,
    p: ndarray,
    limits: ndarray,
    trace_weights: ndarray,
    width: float,
    power: float,
    memory: float,
    fixed_damping: float,
    probes: ndarray,
    model: ndarray,
    used: ndarray,
) -> None:
    """Fill in `model` and the weights `used`, a row for each frequency.

    The weights are smoothed over `width` / f steps of p. With a negative
    `fixed_damping`, each solve takes MacKay's evidence estimate from those before
    it: the residual per free dimension over the model per fitted dimension, all
    relative to the data's power `level`.
    """
    rows, columns, sizes = len(g), len(p), np.abs(p).astype(np.float32)
    history, sums, relative = np.zeros(columns), np.zeros(4), FIRST_DAMPING
    solved = np.empty(columns, np.complex128)
    for k, f in enumerate(hertz):
        weights = _weights(history, width / max(f, 1e-30), power)
        diagonal = weights.sum() * np.mean(trace_weights * trace_weights)
        damping = relative * diagonal if fixed_damping < 0 else max(fixed_damping, 1e-10 * diagonal)
        first, step = weighted.powers(f, g, p)
        misfit, size, fitted = weighted.solve(
            first,
            step,
            limits[k],
            sizes,
            trace_weights,
            weights,
            damping,
            spectra[k],
            probes[k],
            solved,
        )
        for i, new in enumerate((misfit / level[k], rows - fitted, size / level[k], fitted)):
            sums[i] = max(NOISE_MEMORY * sums[i] + new, 1e-30)
        estimate = 0.8 * (sums[0] / sums[1]) / (sums[2] / sums[3]) / diagonal
        relative = min(max(estimate, LEAST_DAMPING), MOST_DAMPING)
        for j, value in enumerate(solved):
            model[k, j], used[k, j] = value, weights[j]
            fresh = value.real**2 + value.imag**2 + OPENNESS * misfit / rows / columns
            history[j] = memory * history[j] + fresh
