"""A gain for each trace and a delay for each sample, taken out before the fit and put back after.

trim.py finds the delays roughly. Here a prediction of each trace refines its static and its gain.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import quantile, ramp
from ..dsp.spectra import GUARD_SAMPLES, Spectrum, fast_length, interpolated
from ..solvers.cg import energy

# Share of the residual that statics must predict in order to be applied.
_WORTH_TAKING = Ramp(zero_at=0.03, one_at=0.06)
# Share of the prediction's energy that they must explain. Without this test, data that are already
# fitted to a percent would be changed.
_MATTERS = Ramp(zero_at=5e-5, one_at=2e-4)
# Squared correlation of a trace with its prediction, over that of the median trace, at which its
# gain and static are trusted.
_ALIKE = Ramp(zero_at=0.3, one_at=0.6)
# Smallest and largest gain of a trace.
_GAINS = 0.2, 10
# Length of the alternate windows between which estimates are cross-validated, in periods.
_WINDOW_PERIODS = 4
# A trace with less than this share of the median power keeps the gain and the delay that it has.
_DAMPING = 0.01


@dataclass(frozen=True, eq=False)
class Statics:
    """Statics are a gain for each trace, and `delays` that broadcast to (nx, nt).

    Those are in samples, and stay within the `limit`. `strength`, from 0 to 1, is how far the data
    have asked for them to be refined.
    """

    gains: ndarray
    delays: ndarray
    limit: float
    strength: float = 0.0

    @classmethod
    def none(cls, traces: int, limit: float, strength: float = 0.0) -> "Statics":
        """Return the statics to start from, which change nothing."""
        return cls(np.ones(traces), np.zeros((traces, 1)), limit, strength)

    def later_by(self, samples: ndarray) -> "Statics":
        """Return the statics with delays added, which are in samples and broadcast to (nx, nt)."""
        return replace(self, delays=(self.delays + samples).clip(-self.limit, self.limit))

    @property
    def is_idle(self) -> bool:
        return not self.delays.any() and bool((self.gains == 1).all())

    def apply(self, data: ndarray) -> ndarray:
        """Return a gather, (nx, nt), without its delays and its gains."""
        if self.is_idle:
            return data
        return _read_later(data, self.delays) / self.gains.astype(np.float32)[:, None]

    def restore(self, prediction: ndarray) -> ndarray:
        """Return a prediction, (nx, nt), with the delays and the gains put back."""
        if self.is_idle:
            return prediction
        # A sample's delay belongs to its time before the shift.
        samples = np.arange(self.delays.shape[1])
        back = np.array([np.interp(samples, samples + one, -one) for one in self.delays])
        return _read_later(prediction, back) * self.gains.astype(np.float32)[:, None]

    @property
    def trace_weights(self) -> ndarray:
        """A weak trace's noise grows when its gain is undone. A loud one earns no more say."""
        return np.minimum(abs(self.gains), 1)


def refine_statics(
    last: Statics,
    data: ndarray,
    prediction: ndarray,
    weights: ndarray,
    order: ndarray,
    period: float,
) -> Statics:
    """Refine each trace's gain and static against a prediction of it.

    What all traces share is left to the panel.

    Parameters
    ----------
    last : Statics
        The statics that have been taken out of `data`.
    data : ndarray, shape (nx, nt)
        The gather.
    prediction : ndarray, shape (nx, nt)
        What a panel predicts of the conditioned gather.
    weights : ndarray, shape (nx, nt)
        The weight of each sample.
    order : ndarray of int
        The indices of the live traces, in order along the spread.
    period : float
        The dominant period, in samples.

    Returns
    -------
    Statics
        The new statics, or `last` itself if the data ask for none.
    """
    residual = (data - prediction) * weights
    gains, delays, gained = _regress(residual, prediction, weights, period)
    data, prediction, explained = data * weights, prediction * weights, gained.sum()
    share = explained / (energy(residual) or 1)
    matters = ramp(explained / (energy(prediction) or 1), *_MATTERS)
    strength = max(last.strength, float(ramp(share, *_WORTH_TAKING) * matters))
    if not strength:
        return last
    # A trace that is unlike its prediction is broken, not weak, and tells of no gain or static.
    likeness = np.vecdot(data, prediction) ** 2
    likeness /= np.vecdot(data, data) * np.vecdot(prediction, prediction) + TINY
    trust = ramp(likeness / (quantile(likeness[order], 0.5) or 1), *_ALIKE)
    trust *= strength
    gains = (1 + gains) / max(1 + quantile(gains[order], 0.5), 0.5) - 1
    delays -= quantile(delays[order], 0.5)
    gains = last.gains * (1 + trust * gains)
    gains = np.copysign(np.clip(abs(gains), *_GAINS), gains)
    return replace(last, gains=gains, strength=strength).later_by((trust * delays)[:, None])


def _read_later(traces: ndarray, samples: ndarray) -> ndarray:
    """Return the traces read later by `samples`. One shift for each trace is applied exactly."""
    nt = traces.shape[1]
    if samples.shape[1] > 1:
        return interpolated(traces, np.arange(nt) + samples)
    spectrum = Spectrum.banded(nt, 1.0, fast_length(nt + GUARD_SAMPLES), 0, np.inf)
    angle = (2 * np.pi * samples * spectrum.hertz).astype(np.float32)
    return spectrum.filter(traces, np.cos(angle) + 1j * np.sin(angle))


def _regress(
    residual: ndarray, prediction: ndarray, weights: ndarray, period: float
) -> tuple[ndarray, ndarray, ndarray]:
    """Fit a weighted residual with a u - s du/dt on each trace, u being the prediction.

    Return a, s in samples, and the energy of each trace's residual that they predict: those
    from alternate windows are tried on the windows between.
    """
    slope = np.zeros_like(prediction)
    slope[:, 1:-1] = prediction[:, :-2] - prediction[:, 2:]
    # A centred difference, made exact at the dominant frequency.
    angle = min(2 * np.pi / period, 2.0)
    slope *= np.float32(angle / np.sin(angle) / 2)
    odd = (np.arange(residual.shape[1]) // (_WINDOW_PERIODS * period) % 2).astype(np.float32)
    halves = np.stack([odd, 1 - odd], axis=1)
    terms = (prediction * weights, slope * weights)
    products = np.array([(term * residual) @ halves for term in terms], np.float64)
    powers = np.array([(term * term) @ halves for term in terms], np.float64)
    damping = _DAMPING * np.median(powers.sum(axis=2), axis=1)[:, None, None] + TINY
    tried = (products / (powers + damping))[..., ::-1]
    gained = np.sum(2 * tried * products - tried**2 * powers, axis=(0, 2))
    gains, statics = products.sum(axis=2) / (powers.sum(axis=2) + damping[..., 0])
    return gains, statics, gained
