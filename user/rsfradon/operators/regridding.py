"""Move a panel to the axes of another gather, so that it predicts the same events."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..dsp.spectra import GUARD_SAMPLES, Spectrum, fast_length
from ..geometry import Geometry
from .spectral import phasor

# The half-length of the Lanczos window that interpolates along p, in steps of p.
_LOBES = 4


def regridded(panel: ndarray, old: Geometry, new: Geometry, top: float) -> ndarray | None:
    """Return a panel (basis, rows, ntau) on the `new` axes, or None if it cannot be moved there.

    Frequencies above `top` may be left out.
    """
    if old.time != new.time:
        return None
    if old.is_plain and new.is_plain:
        return _interpolated(panel, old, new, top)
    is_same = (old.tau, old.p, old.third) == (new.tau, new.p, new.third)
    return panel if is_same else None


def _interpolated(panel: ndarray, old: Geometry, new: Geometry, top: float) -> ndarray:
    """Interpolate along p, with tau measured in mid-spread, where rows differ least."""
    middle = new.g_origin + (new.g.min() + new.g.max()) / 2
    size = fast_length(max(old.tau.n, new.tau.n) + abs(old.lead - new.lead) + GUARD_SAMPLES)
    before = Spectrum(old.tau.n, old.time.d, size, 0, size // 2, compiled=True).up_to(top)
    after = replace(before, nt=new.tau.n)

    def delays(one: Geometry) -> ndarray:
        seconds = one.tau.o + one.p.values * (middle - one.g_origin)
        return phasor(np.outer(seconds, before.hertz), np.complex64)

    steps = ((new.p.values[:, None] - old.p.values) / new.p.d).astype(np.float32)
    shares = np.sinc(steps) * np.sinc(steps / _LOBES) * (abs(steps) < _LOBES)
    centred = before.analyse(panel) * delays(old)
    moved = (shares @ centred.view(np.float32)).view(np.complex64)
    return after.synthesise(moved * delays(new).conj())
