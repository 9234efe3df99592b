"""A cut by slope in a panel whose frequency index is shifted by ks.

The kernel's phase is p (k + ks), and that of an event of slope s is s k. So the event lies at
another p at each frequency, and a cut must be made by frequency too.
"""

import numpy as np
from numpy import ndarray

from ..geometry import Axis
from .zones import Cuts

# A cut that changes with time is made at this many times, and the results are blended.
_KNOTS = 17


def rejected_part(
    panel: ndarray, cuts: Cuts, tau: Axis, p: Axis, ks: float, wraps: bool
) -> ndarray:
    """Return the part of a panel of sfdrt that holds the events which the cuts reject.

    Parameters
    ----------
    panel : ndarray, shape (slopes, N)
        The panel.
    cuts : Cuts
        The cuts, which refer to the events' own slopes.
    tau : Axis
        The panel's time axis.
    p : Axis
        The panel's slopes.
    ks : float
        The shift of the spectrum.
    wraps : bool
        Whether the curves are lines on a regular grid, whose wavenumbers repeat.

    Returns
    -------
    ndarray, shape (slopes, N)
        The rejected part.
    """
    k = np.arange(tau.n // 2 + 1)
    wavenumbers = np.outer(p.values, k + ks) / tau.n
    if wraps:
        wavenumbers -= np.rint(wavenumbers)
    slopes = wavenumbers * tau.n / np.maximum(k, 0.5)

    varies = any(cut and np.ptp(cut.values) for cut in (cuts.low, cuts.high))
    knots = np.linspace(tau.o, tau.values[-1], _KNOTS if varies else 1)
    spectra, result = np.fft.rfft(panel), np.zeros(panel.shape)
    for time, hat in zip(knots, np.eye(len(knots)), strict=True):
        low = cuts.low.at(time) if cuts.low else -np.inf
        high = cuts.high.at(time) if cuts.high else np.inf
        is_rejected = ((slopes < low) | (slopes > high)) != cuts.rejects_fast
        result += np.interp(tau.values, knots, hat) * np.fft.irfft(spectra * is_rejected, tau.n)
    return result
