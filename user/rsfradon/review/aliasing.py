"""Whether the antialiasing cut-off, the default for sfradonaa's stack, takes much of a gather."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.errors import Message
from ..base.numbers import TINY_DOUBLE
from ..dsp.smoothing import quantile
from ..geometry import Geometry
from ..operators.choose import radon_operator
from ..operators.shift import ShiftOperator
from ..solvers.cg import energy
from .remarks import Remark

# Share of the events' energy that the antialiasing cut-off may take in silence.
_ALIASED = 0.035
_PROBE_FREQUENCIES = 24
# The noise is this quantile of the spectrum.
_NOISE_QUANTILE = 0.1
# An event's p stands out by this multiple of this quantile of all p.
_STANDS_OUT, _BACKGROUND = 1.3, 0.3


def aliasing_loss(geometry: Geometry, values: ndarray) -> Iterator[Remark]:
    """Yield a remark on a corrected gather that is stacked."""
    if not geometry.antialias:
        return
    values = values / (abs(values).max() or 1)
    loss = (_loss_by_frequency if geometry.is_plain else _loss_in_time)(geometry, values)
    if loss > _ALIASED:
        yield Remark(
            "aa",
            Message(
                "antialiasing, the default, takes {:.0%} of the events' energy; give {aa:n} "
                "for the plain transform, as in sfradon, or {aa:y} to keep it",
                loss,
            ),
        )


def _loss_by_frequency(geometry: Geometry, values: ndarray) -> float:
    """Return the share of the events' entries of L that are cut off, at a few frequencies."""
    cut, plain = (ShiftOperator(replace(geometry, antialias=aa), False) for aa in (True, False))
    spectra = cut.data_spectrum.analyse(values)
    power = np.sum(abs(spectra).astype(np.float64) ** 2, axis=0)
    # Frequencies that stand for equal shares of what rises above the noise.
    running = np.cumsum(np.maximum(power - quantile(power, _NOISE_QUANTILE), 0))
    shares = (np.arange(_PROBE_FREQUENCIES) + 0.5) / _PROBE_FREQUENCIES
    bins = np.searchsorted(running, running[-1] * shares)
    hertz, model = cut.spectrum.hertz[bins], spectra[:, bins].T
    weights = abs(model[:, None].conj() @ plain.matrices(hertz))[:, 0].astype(np.float64) ** 2
    # An event stands out at the same p at all frequencies, and its aliases do not.
    steady = (weights / (weights.sum(axis=1, keepdims=True) + TINY_DOUBLE)).mean(axis=0)
    weights *= np.maximum(steady - _STANDS_OUT * quantile(steady, _BACKGROUND), 0) ** 2
    weights /= weights.sum(axis=1, keepdims=True) + TINY_DOUBLE
    lost = (abs(geometry.p.values) > cut.limits(hertz)[:, :, None]).mean(axis=1)
    return float((weights * lost).sum(axis=1).mean())


def _loss_in_time(geometry: Geometry, values: ndarray) -> float:
    """Return the share of the events' energy that the operator loses by antialiasing."""
    operators = (radon_operator(replace(geometry, antialias=aa)) for aa in (True, False))
    cut, plain = (one.adjoint(values[None]) for one in operators)
    peaks = (plain / (abs(plain).max() or 1)) ** 2
    whole = energy(plain * peaks)
    return 1 - energy(cut * peaks) / whole if whole else 0.0
