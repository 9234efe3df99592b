"""Guitton's pass from low to high frequency. It is one loop so that it never needs the GIL."""

import numpy as np
from numpy import ndarray

from . import cholesky, weighted
from .compile import kernel, subroutine
from .complex_lanes import PAIR, aligned_zeros
from .lanes import LANES

# No weight falls below this share of the largest, so that new events can enter.
FLOOR = 1e-4
# This share of the residual is spread over all p, so that noise cannot lock the weights.
OPENNESS = 0.03
# Share of the earlier frequencies in the noise estimate, and bounds on the relative damping.
NOISE_MEMORY = 0.9
FIRST_DAMPING, MOST_DAMPING = 0.1, 10.0


@subroutine
def _set_roots(history: ndarray, width: float, power: float, roots: ndarray) -> float:
    """Of history^(power / 2), smoothed and scaled to peak at 1. Returns their energy."""
    count, reach = len(history), int(min(3 * width, len(history) - 1))
    smoothed, cover = np.zeros(count), np.zeros(count)
    for lag in range(-reach, reach + 1):
        bell = np.exp(-0.5 * (lag / max(width, 1e-3)) ** 2)
        for j in range(np.uint64(max(0, -lag)), np.uint64(min(count, count - lag))):
            smoothed[j] += bell * history[np.uint64(np.int64(j) + lag)]
            cover[j] += bell
    peak = energy = 0.0
    for j in range(count):
        smoothed[j] = smoothed[j] / cover[j] + 1e-200
        peak = max(peak, smoothed[j])
    for j in range(count):
        weight = float(np.float32(smoothed[j] / peak) ** np.float32(power / 2)) + FLOOR
        roots[j], energy = np.sqrt(weight), energy + weight
    return energy


def _sweep(
    spectra: ndarray,
    facts: ndarray,
    first: ndarray,
    step: ndarray,
    limits: ndarray,
    sizes: ndarray,
    probes: ndarray,
    traces: float,
    trace_power: float,
    power: float,
    memory: float,
    fixed_damping: float,
    least: ndarray,
    history: ndarray,
    evidence: ndarray,
    model: ndarray,
    used: ndarray,
) -> None:
    """Fill in `model` and the weights `used`. Arrays have a row for each frequency.

    `facts` holds the steps of p that the weights are smoothed over, the data's power, and
    the energy that `spectra` leave out of the `traces` recorded ones, whose mean squared
    weight is `trace_power`. `history` and `evidence`, zeros at first, carry on between calls.
    With a negative `fixed_damping`, each solve takes MacKay's estimate from those before
    it: the residual per free dimension over the model per fitted dimension. That is at least
    least[0] of the diagonal, whose type is the precision to work in.
    """
    rows, columns = spectra.shape[1], len(sizes)
    a = aligned_zeros(-(-rows // LANES), columns * PAIR, least.dtype)
    normal = cholesky.square(probes.shape[1], least.dtype)
    solved, roots = np.empty(columns, np.complex128), np.empty(columns)
    for k in range(len(spectra)):
        width, level, outside = facts[k, 0], facts[k, 1], facts[k, 2]
        diagonal = _set_roots(history, width, power, roots) * trace_power
        damping = (evidence[4] if evidence[4] else FIRST_DAMPING) * diagonal
        if fixed_damping >= 0:
            damping = max(fixed_damping, 1e-10 * diagonal)
        misfit, size, fitted = weighted.solve(
            first[k],
            step[k],
            limits[k],
            sizes,
            roots,
            damping,
            spectra[k],
            probes[k],
            a,
            normal,
            solved,
        )
        misfit += outside
        for i, new in enumerate((misfit / level, traces - fitted, size / level, fitted)):
            evidence[i] = max(NOISE_MEMORY * evidence[i] + new, 1e-30)
        estimate = 0.8 * (evidence[0] / evidence[1]) / (evidence[2] / evidence[3]) / diagonal
        evidence[4] = min(max(estimate, least[0]), MOST_DAMPING)
        for j in range(columns):
            model[k, j], used[k, j] = solved[j], roots[j] ** 2
            fresh = solved[j].real ** 2 + solved[j].imag ** 2 + OPENNESS * misfit / traces / columns
            history[j] = memory * history[j] + fresh


_SIGNATURE = (
    "void(c16[:,::1], f8[:,::1], c16[:,::1], c16[:,::1], f4[:,::1], f4[::1], c16[:,::1], "
    "f8, f8, f8, f8, f8, {}[::1], f8[::1], f8[::1], c8[:,::1], f4[:,::1])"
)
sweep_single, sweep_double = (kernel(_SIGNATURE.format(kind))(_sweep) for kind in ("f4", "f8"))
