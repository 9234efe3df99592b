"""One pass from low to high frequency over one patch."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import smooth
from ..operators.base import Pair, RadonOperator
from ..operators.shift import ShiftOperator
from ..options.methods import SteerOptions
from ..solvers.cg import conjugate_gradients
from .priors import Style, TauPrior
from .traces import Traces

# Frequencies this far below the peak power hold nothing, and are passed over.
_EMPTY = 1e-7
# Weights are smoothed over this share of a resolution cell in p.
_CELLS = 0.1
# Shares of the data's energy that the solves of `steer_bands` take in.
_BANDS = (0.03, 0.1, 0.25, 0.5, 1.0)


class Patch(NamedTuple):
    """Tapered data (nx, nt), the weights of all traces, and the traces that take part."""

    data: ndarray
    weights: ndarray
    traces: ndarray
    is_whole: bool


def steer_frequencies(
    operator: ShiftOperator, data: ndarray, weights: ndarray, traces: ndarray, options: SteerOptions
) -> tuple[ndarray, ndarray]:
    """m = W L' (L W L' + eps)^-1 d, Guitton's (23). `data` holds the given traces only.

    Returns the panel, and the weights as (np, frequencies).
    """
    from ..kernels import steering

    spectrum, geometry = operator.spectrum, operator.geometry
    # In order of offset, so that the order of the traces cannot change the result.
    order = np.argsort(geometry.g[traces], kind="stable")
    traces, spectra = (
        traces[order],
        np.ascontiguousarray(operator.data_spectrum.analyse(data[order]).T),
    )
    level = smooth((abs(spectra) ** 2).mean(axis=1, dtype=np.float64), spectrum.size / 100)
    filled = np.flatnonzero(level > _EMPTY * level.max())
    hertz, slopes = spectrum.hertz[filled], geometry.p.n
    solved, steered = (np.empty((len(filled), slopes), kind) for kind in ("c8", "f4"))
    steering.sweep(
        spectra[filled],
        hertz,
        level[filled],
        geometry.g[traces],
        geometry.p.values,
        np.ascontiguousarray(operator.limits(hertz)[:, traces]),
        weights[traces].astype(np.float64),
        _CELLS * geometry.p_width,
        options.power,
        options.memory,
        -1.0 if options.eps is None else options.eps**2,
        np.random.default_rng(0).random((len(filled), max(len(traces), slopes))),
        solved,
        steered,
    )
    model, used = (np.zeros((spectrum.size, slopes), kind) for kind in ("c8", "f4"))
    model[filled], used[filled] = solved, steered
    return spectrum.synthesise(np.ascontiguousarray(model.T)), used.T


def steer_bands(
    operator: RadonOperator, patch: Patch, traces: Traces, options: SteerOptions, hertz: ndarray
) -> tuple[ndarray, ndarray]:
    """For time-domain operators, which mix frequencies: steer from band to band.

    Each solve takes in one more band, weighted by the envelope of the model
    before it. Returns the panel, and the weights' mean over tau at `hertz`.
    """
    geometry, data = operator.geometry, patch.data
    spectrum, trace_weights = (
        operator.spectrum.of_record(geometry),
        np.zeros((len(data), 1), np.float32),
    )
    trace_weights[patch.traces, 0] = patch.weights[patch.traces]
    prior = TauPrior(geometry, operator.spectrum, traces.period)
    energy = np.cumsum(traces.spectrum) / traces.spectrum.sum()
    style = Style(1.0, _CELLS, around=0.0, relief=1 - options.power / 2, knee=0.0, damping=1.0)
    roots = np.ones((1, geometry.rows, geometry.tau.n), np.float32)
    used = np.zeros((geometry.rows, len(hertz)))
    damping = 1e-3 * np.sum(trace_weights**2) if options.eps is None else options.eps**2
    pair = Pair(
        lambda x: trace_weights * operator.forward(roots * x),
        lambda d: roots * operator.adjoint(trace_weights * d),
    )
    done = 0.0
    for share in _BANDS:
        top = min((1 + np.searchsorted(energy, share)) / len(energy), 1) / 2 / spectrum.dt
        low_pass = np.clip(3 - 2 * spectrum.hertz / top, 0, 1).astype(np.float32)
        band = spectrum.filter(trace_weights * data, low_pass)[None]
        model = roots * conjugate_gradients(pair, band, float(damping), options.niter)
        used[:, hertz >= done], done = (roots[0] ** 2).mean(axis=1, keepdims=True), top
        variance = prior.variance(prior.power(model), 1.0, style)
        roots[:] = np.sqrt(variance / (variance.max() or 1.0))
    return model[0], used
