"""Guitton's pass from low to high frequency. It is one loop so that it never needs the GIL."""

import numpy as np
from numpy import ndarray

from . import weighted
from .arguments import SweepRows, SweepTraces, SweepTuning
from .native.declaring import helper, kernel, subroutine

# No weight falls below this share of the largest, so that new events can enter.
FLOOR = 1e-4
# This share of the residual is spread over all p, so that noise cannot lock the weights.
RESIDUAL_SHARE = 0.03
# The evidence of each earlier frequency fades by this factor a step, since the noise has a colour.
_EVIDENCE_MEMORY = 0.9
# The damping over the diagonal starts at the first value, and never passes the second. A model
# that was damped to nothing could give no evidence of the signal that follows.
_FIRST_DAMPING, _MOST_DAMPING = 0.1, 10.0
# MacKay's estimate is lowered by this factor, since the misfit holds events as well as noise.
_NOISE_SHARE = 0.8

# `evidence` holds sums over the frequencies so far: of the residual's energy and its dimensions,
# and of the model's energy and its dimensions. Its last number is the damping that they suggest.
_MISFIT, _FREE, _ENERGY, _FITTED, _SUGGESTED = range(5)
# A given damping is at least this share of the diagonal, so that eps=0 is solvable.
_LEAST_GIVEN = 1e-10
# As in base/numbers.py. Kernels import nothing from there, since the checksum in the names of
# their cache covers this folder alone.
_TINY, _TINY_DOUBLE = 1e-30, 1e-100


@helper
def _add_scaled(values: ndarray, scale: float, sums: ndarray, cover: ndarray) -> None:
    for j in range(len(values)):
        sums[j] += scale * values[j]
        cover[j] += scale


@subroutine
def _set_roots(
    history: ndarray, width: float, power: float, cover: ndarray, roots: ndarray
) -> float:
    """Set the roots of the weights W = H^(power / 2), and return the sum of W.

    H is the `history`, smoothed over `width` steps of p and scaled to peak at 1.
    """
    count, reach = len(history), int(min(3 * width, len(history) - 1))
    for j in range(count):
        roots[j], cover[j] = history[j], 1.0
    # One lag at a time, so that the compiler can take several p at once.
    for lag in range(1, reach + 1):
        bell = np.exp(-0.5 * (lag / width) ** 2)
        _add_scaled(history[: count - lag], bell, roots[lag:], cover[lag:])
        _add_scaled(history[lag:], bell, roots[: count - lag], cover[: count - lag])
    peak = weight_sum = 0.0
    for j in range(count):
        roots[j] = roots[j] / cover[j] + _TINY_DOUBLE
        peak = max(peak, roots[j])
    for j in range(count):
        roots[j] = np.float32(roots[j] / peak) ** np.float32(power / 2)
    for j in range(count):
        weight = roots[j] + FLOOR
        roots[j], weight_sum = np.sqrt(weight), weight_sum + weight
    return weight_sum


@helper
def _learn(evidence: ndarray, news: tuple[float, float, float, float], diagonal: float) -> None:
    """Add one frequency to the evidence, and renew MacKay's estimate of the damping.

    That is the residual per free dimension, over the model per fitted dimension.
    """
    for i in range(len(news)):
        evidence[i] = max(_EVIDENCE_MEMORY * evidence[i] + news[i], _TINY)
    noise, signal = evidence[_MISFIT] / evidence[_FREE], evidence[_ENERGY] / evidence[_FITTED]
    evidence[_SUGGESTED] = min(_NOISE_SHARE * noise / signal / diagonal, _MOST_DAMPING)


def _sweep(
    rows: SweepRows, traces: SweepTraces, tuning: SweepTuning, history: ndarray, evidence: ndarray
) -> None:
    """Fill in the model and its weights in `rows`, one frequency after another.

    `history` (np,) and `evidence` (5,) carry on from one call to the next.
    """
    spectra, probes, sizes = rows.spectra, rows.probes, traces.sizes
    by_traces = probes.shape[1] == spectra.shape[1]
    work = weighted.new_work(spectra.shape[1], len(sizes), probes.shape[1], spectra.dtype)
    x, roots = np.zeros(len(sizes), np.complex128), np.zeros(len(sizes), np.float64)
    cover = np.zeros(len(sizes), np.float64)
    for k in range(len(spectra)):
        diagonal = (
            _set_roots(history, rows.widths[k], tuning.power, cover, roots) * traces.mean_power
        )
        evidence[_MISFIT] *= rows.noise_falls[k]
        share = evidence[_SUGGESTED] * rows.noise_falls[k] if evidence[_FREE] else _FIRST_DAMPING
        damping = max(share, tuning.least_damping) * diagonal
        if tuning.given_damping >= 0:
            damping = max(
                tuning.given_damping, tuning.safe_share * share * diagonal, _LEAST_GIVEN * diagonal
            )

        weighted.fill_matrix(
            traces.virtual, rows.hertz[k] * traces.dp, rows.limits[k], sizes, roots, work.a
        )
        if by_traces:
            misfit = weighted.solve_by_traces(work, damping, spectra[k], x, roots, traces.is_whole)
        else:
            misfit = weighted.solve_by_slopes(work, damping, spectra[k], x, roots)
        misfit += rows.left_out[k]

        energy, spread_residual = 0.0, RESIDUAL_SHARE * misfit / traces.fold / len(x)
        for j in range(len(x)):
            rows.model[k, j], rows.weights[k, j] = roots[j] * x[j], roots[j] ** 2
            square = x[j].real ** 2 + x[j].imag ** 2
            history[j] = tuning.memory * history[j] + roots[j] ** 2 * square + spread_residual
            energy += square
        fitted = weighted.fitted_dimensions(work, damping, probes[k])
        news = misfit / rows.levels[k], traces.fold - fitted, energy / rows.levels[k], fitted
        _learn(evidence, news, diagonal)


_SIGNATURE = "SweepRows({0}:2,{0}:2,f4:2,f8:1,f8:1,f8:1,f8:1,f8:1,c8:2,f4:2) "
_SIGNATURE += "SweepTraces(f8:2,f8,f4:1,b1,f8,f8) SweepTuning(f8,f8,f8,f8,f8) f8:1 f8:1"
sweep_single, sweep_double = (kernel(_SIGNATURE.format(kind))(_sweep) for kind in ("c8", "c16"))
