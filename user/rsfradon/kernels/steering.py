"""Guitton's pass from low to high frequency. It is one loop so that it never needs the GIL."""

import numpy as np
from numpy import ndarray

from . import weighted
from .native.declaring import clear, kernel, subroutine, take

# No weight falls below this share of the largest, so that new events can enter.
FLOOR = 1e-4
# This share of the residual is spread over all p, so that noise cannot lock the weights.
OPENNESS = 0.03
# Share of the earlier frequencies in the noise estimate, and bounds on the relative damping.
NOISE_MEMORY = 0.9
FIRST_DAMPING, MOST_DAMPING = 0.1, 10.0


@subroutine
def _set_roots(
    history: ndarray, width: float, power: float, sums: ndarray, roots: ndarray
) -> float:
    """Set the roots of history^(power / 2), smoothed and scaled to peak at 1, and return their
    energy.
    """
    count, reach = len(history), int(min(3 * width, len(history) - 1))
    smoothed, cover = sums[0], sums[1]
    clear(smoothed)
    clear(cover)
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
    room: ndarray,
    spectra: ndarray,
    facts: ndarray,
    virtual: ndarray,
    dp: float,
    is_whole: bool,
    limits: ndarray,
    sizes: ndarray,
    probes: ndarray,
    starts: ndarray,
    size: int,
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

    `virtual` are the traces of `weighted.solve`. `facts` holds the frequency, the
    steps of p that the weights are smoothed over, the data's power,
    the energy that `spectra` leave out of the `traces` recorded ones, whose mean squared
    weight is `trace_power`, and the factor by which the noise's share falls.
    `history` and `evidence`, zeros at first, carry on between calls.
    With a negative `fixed_damping`, each solve takes MacKay's estimate from those before
    it: the residual per free dimension over the model per fitted dimension. That is at least
    least[0] of the diagonal, whose type is the precision to work in.
    """
    rows, columns = spectra.shape[1], len(sizes)
    work = weighted.work_space(room, rows, columns, size, least.dtype)
    solved, roots = take(room, columns, np.complex128), take(room, columns, np.float64)
    sums = take(room, (2, columns), np.float64)
    for k in range(len(spectra)):
        hertz, width, level, outside = facts[k, 0], facts[k, 1], facts[k, 2], facts[k, 3]
        diagonal = _set_roots(history, width, power, sums, roots) * trace_power
        # Where the data's power rises, the noise is taken to stay as it was.
        evidence[0] *= facts[k, 4]
        damping = max(evidence[4] * facts[k, 4], least[0]) if evidence[4] else FIRST_DAMPING
        damping *= diagonal
        if fixed_damping >= 0:
            damping = max(fixed_damping, 1e-10 * diagonal)
        misfit, energy, fitted = weighted.solve(
            work,
            virtual,
            hertz * dp,
            is_whole,
            limits[k],
            sizes,
            roots,
            damping,
            spectra[k],
            probes[starts[k] : starts[k] + size],
            solved,
        )
        misfit += outside
        for i, new in enumerate((misfit / level, traces - fitted, energy / level, fitted)):
            evidence[i] = max(NOISE_MEMORY * evidence[i] + new, 1e-30)
        estimate = 0.8 * (evidence[0] / evidence[1]) / (evidence[2] / evidence[3]) / diagonal
        evidence[4] = min(max(estimate, least[0]), MOST_DAMPING)
        for j in range(columns):
            model[k, j], used[k, j] = solved[j], roots[j] ** 2
            fresh = solved[j].real ** 2 + solved[j].imag ** 2 + OPENNESS * misfit / traces / columns
            history[j] = memory * history[j] + fresh


_SIGNATURE = "c16:2 f8:2 f8:2 f8 b1 f4:2 f4:1 c16:1 i8:1 i8 f8 f8 f8 f8 f8 {}:1 f8:1 f8:1 c8:2 f4:2"
sweep_single, sweep_double = (kernel(_SIGNATURE.format(kind))(_sweep) for kind in ("f4", "f8"))
