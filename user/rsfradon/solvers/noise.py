"""The ratio of noise to signal in a gather, by maximum likelihood."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE

# Where a part of the panel is subtracted, a given damping is raised to this share of what the noise
# asks for. With less, a cut parts large curves that only cancel together, and adds energy.
LEAST_SAFE_DAMPING = 0.1
# The shares of the energy that lie below the frequencies at which the noise is measured.
_PROBE_ENERGIES = np.array([0.03, 0.1, 0.2, 0.35])
_LADDER = np.array(sorted({round(1.3**rung) - 1 for rung in range(60)}))
# The ratios of noise to signal that are tried, four in each decade.
_RATIOS = 10.0 ** np.arange(-5, 1.1, 0.25)


def probe_bins(spectra: ndarray) -> tuple[ndarray, ndarray]:
    """Choose low frequencies at which to measure the noise.

    The weights interpolate on a fixed, coarse ladder of bins, so that no estimate jumps when the
    spectrum shifts.

    Parameters
    ----------
    spectra : ndarray of complex, shape (nx, nf)
        The spectra of the traces.

    Returns
    -------
    tuple of ndarray
        The indices of the bins, and a weight for each.
    """
    energy = np.cumsum(np.sum(abs(spectra).astype(np.float64) ** 2, axis=0))
    ladder = _LADDER[: np.searchsorted(_LADDER, len(energy))]
    rungs = np.arange(len(ladder))
    places = np.interp(energy[-1] * _PROBE_ENERGIES, energy[ladder], rungs)
    weights = np.maximum(1 - abs(places[:, None] - rungs), 0).sum(axis=0)
    return ladder[weights > 0], weights[weights > 0]


def noise_ratio(covariances: ndarray, data: ndarray, weights: ndarray) -> float:
    """Estimate the ratio of white noise to signal, by maximum likelihood.

    Parameters
    ----------
    covariances : ndarray, shape (nf, nx, nx)
        The signal's covariance at each frequency, with ones on its diagonal. Its scale is free.
    data : ndarray of complex, shape (nf, nx)
        The spectra at those frequencies.
    weights : ndarray, shape (nf,)
        The weight of each frequency.

    Returns
    -------
    float
        The ratio of their powers.
    """
    powers, vectors = np.linalg.eigh(covariances)
    energy = abs(np.einsum("kxi,kx->ki", vectors.conj(), data)) ** 2 + TINY_DOUBLE
    variance = np.maximum(powers, 0) + _RATIOS[:, None, None]
    cost = (np.log(variance).mean(-1) + np.log((energy / variance).mean(-1))) @ weights
    # The mean under the likelihood changes smoothly with the data, and its peak would not.
    likelihood = np.exp(-2 * data.shape[1] * (cost - cost.min()))
    return float(np.exp(np.average(np.log(_RATIOS), weights=likelihood)))
