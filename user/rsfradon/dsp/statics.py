"""A gain and a small static for each trace, measured against a prediction of it."""

import numpy as np
from numpy import ndarray

from .spectra import GUARD_SAMPLES, Spectrum, fast_length


def delayed(traces: ndarray, samples: ndarray) -> ndarray:
    """Each trace later by its own fraction of a sample, or several."""
    nt = traces.shape[1]
    spectrum = Spectrum.banded(nt, 1.0, fast_length(nt + GUARD_SAMPLES), 0, np.inf)
    angle = np.outer(-2 * np.pi * samples, spectrum.hertz).astype(np.float32)
    return spectrum.filter(traces, np.cos(angle) + 1j * np.sin(angle))


def regress(
    residual: ndarray, prediction: ndarray, weights: ndarray, period: float
) -> tuple[ndarray, ndarray, float]:
    """Fit residual = a u - s du/dt on each trace, u being the prediction.

    Returns a, s in samples, and the share of the residual that they predict: those
    from alternate windows of four periods are tried on the windows between.
    """
    slope = np.zeros_like(prediction)
    slope[:, 1:-1] = prediction[:, :-2] - prediction[:, 2:]
    # A centred difference, made exact at the dominant frequency.
    angle = min(2 * np.pi / period, 2.0)
    slope *= np.float32(angle / np.sin(angle) / 2)
    odd = (np.arange(residual.shape[1]) // (4 * period) % 2).astype(np.float32)
    halves, residual = np.stack([odd, 1 - odd], axis=1), residual * weights
    terms = (prediction * weights, slope * weights)
    products = np.array([(term * residual) @ halves for term in terms], np.float64)
    powers = np.array([(term * term) @ halves for term in terms], np.float64)
    # Traces that hold little keep what they have.
    damping = 0.01 * np.median(powers.sum(axis=2), axis=1)[:, None, None] + 1e-30
    tried = (products / (powers + damping))[..., ::-1]
    gained = float(np.sum(2 * tried * products - tried**2 * powers))
    gains, statics = products.sum(axis=2) / (powers.sum(axis=2) + damping[..., 0])
    return gains, statics, gained / (float(np.vdot(residual, residual)) or 1.0)
