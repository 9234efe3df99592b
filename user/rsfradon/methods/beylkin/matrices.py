"""The matrices R(k) as (frequencies, slopes, traces), in double precision.

The panel is y(k) = R(k) x(k) in NumPy's sign convention, so these are the complex
conjugates of the paper's, which transforms with the opposite sign.
"""

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY_DOUBLE

# No semblance weight is under this, or the weighted transform could not be inverted.
_LEAST_WEIGHT = 0.1


def centred(count: int) -> ndarray:
    """Return the paper's indices -L..L. An even count has one more on the negative side."""
    return np.arange(count) - count // 2


def from_phases(phases: ndarray, bins: ndarray, length: int, shift: float = 0.0) -> ndarray:
    """Return the matrices exp(2 pi i phase (k + shift) / N) of (4.7) to (4.9) and (8.1).

    Parameters
    ----------
    phases : ndarray, shape (1 or nf, slopes, traces)
        The curves, in samples.
    bins : ndarray of int, shape (nf,)
        The frequency indices k.
    length : int
        The period N of the transform, in samples.
    shift : float
        The shift of the spectrum, ks=.

    Returns
    -------
    ndarray of complex, shape (nf, slopes, traces)
        The matrices.
    """
    turns = phases * ((bins + shift) / length)[:, None, None]
    turns -= np.rint(turns)
    turns *= 2 * np.pi
    matrices = np.empty(turns.shape, np.complex128)
    np.cos(turns, out=matrices.real)
    np.sin(turns, out=matrices.imag)
    return matrices


def from_templates(templates: ndarray, bins: ndarray, length: int) -> ndarray:
    """Return the matrices of (4.4).

    Parameters
    ----------
    templates : ndarray, shape (2 M + 1, slopes, traces)
        The matrices R_m, for lags from -M to M.
    bins : ndarray of int, shape (nf,)
        The frequency indices k.
    length : int
        The period N of the transform, in samples.

    Returns
    -------
    ndarray of complex, shape (nf, slopes, traces)
        The matrices.
    """
    turns = np.outer(bins, centred(len(templates))) % length / length
    return np.tensordot(np.exp(2j * np.pi * turns), templates, 1)


def made_real(matrices: ndarray, bins: ndarray, length: int, shifted: bool) -> ndarray:
    """Return the matrices made real at zero frequency and at Nyquist, as a real panel needs.

    The real part alone is a cosine, which cannot tell trace l from -l. A shifted kernel has no
    meaning in time to keep, so it takes Hartley's cos + sin, which can.

    Parameters
    ----------
    matrices : ndarray of complex, shape (nf, slopes, traces)
        The matrix R at each frequency.
    bins : ndarray of int, shape (nf,)
        The frequency indices k.
    length : int
        The period N of the transform, in samples.
    shifted : bool
        Whether the kernel has a shift ks.

    Returns
    -------
    ndarray of complex, shape (nf, slopes, traces)
        The matrices.
    """
    real = (bins == 0) | (2 * bins == length)
    matrices[real] = matrices[real].real + shifted * matrices[real].imag
    return matrices


def semblance(gather: ndarray, phases: ndarray, reach: int = 2) -> ndarray:
    """Weigh each trace by how well it stacks with its neighbours along each curve.

    Parameters
    ----------
    gather : ndarray, shape (traces, N)
        The gather.
    phases : ndarray, shape (1 or nf, slopes, traces)
        The curves, in samples.
    reach : int
        The number of neighbours on each side.

    Returns
    -------
    ndarray, shape (slopes, traces)
        Weights from 0.1 to 1. A zero could make the transform singular.
    """
    spectra, length = np.fft.rfft(gather), gather.shape[1]
    window = abs(np.arange(len(gather)) - np.arange(len(gather))[:, None]) <= reach
    most = window.sum(axis=1) * (window @ (abs(spectra) ** 2).sum(axis=1))
    bins, weights = np.arange(spectra.shape[1]), np.empty(phases.shape)
    for j, curve in enumerate(phases):
        aligned = spectra * from_phases(curve[None], bins, length)[:, 0].T
        weights[j] = (abs(window @ aligned) ** 2).sum(axis=1) / np.maximum(most, TINY_DOUBLE)
    # Rounded as their file will be, so that the inverse meets the very same weights.
    return (_LEAST_WEIGHT + (1 - _LEAST_WEIGHT) * weights).astype(np.float32).astype(np.float64)


def lines(
    traces: int, samples: int, count: int | None, sigma: float | None, ks: float | None
) -> tuple[int, float, float]:
    """Return np, sigma and ks for lines. Those that are None are chosen.

    By section V, R(k) is near orthogonal while 1 <= sigma np (k + ks) / N <= np / nx. With ks = N,
    k + ks spans a factor of 1.5, which two slopes a trace cover. A smaller ks would fill the panel
    with aliased copies of each event.
    """
    if sigma is not None:
        return count or traces, sigma, ks or 0.0
    ks = float(samples) if ks is None else ks
    reach = 1 + samples / 2 / ks if ks else 3
    count = count or int(min(max(reach, 2), 9) * traces) | 1
    return count, samples / (count * ks) if ks else 2 / traces, ks
