"""Model weights for reweighted least squares: where the last model says the events are.

The weights are the root of a variance. With e the model's smoothed squared envelope, and E the
same smoothed across one event in p,

    variance = e / (E + noise floor)^(1 - a).

Within an event that is e, the Cauchy prior, which sharpens it. From event to event it is e^a,
which lets weak events be fitted beside strong ones; a = 1/2 is the L1 penalty. Below the noise
floor it is Cauchy's again, and noise dies away.
"""

from dataclasses import astuple, dataclass

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import blurred
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..operators.base import Pair

# Minimum number of cells that an axis is taken to span, or smoothing would flatten it.
_FEWEST_CELLS = 8
# Smallest variance, over the panel's peak power. It keeps single precision finite.
_LEAST_VARIANCE = 1e-12
# Largest noise floor, over the panel's peak power, for the same reason.
_MOST_FLOOR = 1e6
# Smoothing of weights by frequency, in bins, for each period that a style asks for.
_BINS_PER_PERIOD = 8


@dataclass(frozen=True)
class Style:
    """A style says how the model weights follow the last model: see the formula above.

    e is smoothed over `periods` in tau and `cells` in p, and E over `event_cells` more. A cell is
    the step of p that adds one period across the spread. `exponent` is a. `noise_floor` and
    `damping` are multiples of the noise: that of a stack, and that of a sample.
    """

    periods: float
    cells: float
    event_cells: float
    exponent: float
    noise_floor: float
    damping: float

    def towards(self, other: "Style", share: float) -> "Style":
        pairs = zip(astuple(self), astuple(other), strict=True)
        return Style(*(ours + share * (theirs - ours) for ours, theirs in pairs))


# The higher polynomials get this share of the constant's power, so that they can grow
# wherever there is an event. More would let them mimic a change of p.
_SEED = 0.01


class TauPrior:
    """The panel is sparse in tau and p.

    Models and variances are (order, np, ntau); `period` is in samples.
    """

    knows_tau = True

    def __init__(self, geometry: Geometry, spectrum: Spectrum, period: float) -> None:
        self.spectrum, self.period = spectrum, period
        self.cell = min(period * spectrum.dt * geometry.p_width, geometry.p.n / _FEWEST_CELLS)
        self._planes = planes = geometry.rows // geometry.p.n
        self._third_cell = min(
            period * spectrum.dt * geometry.third_width, (planes - 1) / _FEWEST_CELLS
        )

    def hilbert(self, model: ndarray) -> ndarray:
        """Return the model with every frequency's phase advanced by 90 degrees."""
        return self.spectrum.filter(model, 1j)

    def power(self, model: ndarray) -> ndarray:
        """Return the squared envelope."""
        quadrature = self.hilbert(model)
        return model * model + quadrature * quadrature

    def variance(self, power: ndarray, stack_noise: float, style: Style) -> ndarray:
        """Return the prior variance of each sample of the model, by the formula above.

        Parameters
        ----------
        power : ndarray, shape (order, np, ntau)
            The squared envelope of the last model.
        stack_noise : float
            The power of the noise in a stack.
        style : Style
            The smoothing and the exponent.

        Returns
        -------
        ndarray, shape (order, np, ntau)
            The variance, which sums to 1 over the panel.
        """
        local = self.smoothed(power, style.cells, style.periods)
        local[1:] += np.float32(_SEED) * local[0]
        peak = float(local.max()) or 1.0
        local /= np.float32(peak)
        local += np.float32(_LEAST_VARIANCE)
        of_event = self.smoothed(local, style.event_cells, 0)
        of_event += np.float32(min(style.noise_floor * stack_noise / peak, _MOST_FLOOR))
        # NumPy's logarithm and exponential use the processor's vectors, and its power may not.
        np.log(of_event, out=of_event)
        of_event *= np.float32(style.exponent - 1)
        local *= np.exp(of_event, out=of_event)
        return local / np.float32(self._total(local))

    def weigh(self, model: ndarray, weights: ndarray) -> ndarray:
        """Apply weights that are shaped like a variance."""
        return model * weights

    def model_weights(self, roots: ndarray | None, scale: ndarray) -> Pair:
        """Return the model weights W as an operator.

        Parameters
        ----------
        roots : ndarray, shape (order, np, ntau), or None
            The square root of the variance, or None for even weights.
        scale : ndarray, shape (np, ntau)
            A further factor for each sample.

        Returns
        -------
        Pair
            The functions that apply W and its adjoint.
        """
        weights = scale if roots is None else scale * roots
        return Pair(lambda x: weights * x, lambda x: weights * x)

    def smoothed(self, power: ndarray, cells: float, periods: float) -> ndarray:
        """Smooth a power with a Gaussian in p and in tau.

        Parameters
        ----------
        power : ndarray, shape (order, np, ntau)
            The power.
        cells : float
            The standard deviation in p, in resolution cells.
        periods : float
            The standard deviation in tau, in periods.

        Returns
        -------
        ndarray, shape (order, np, ntau)
            The smoothed power.
        """
        return self._blurred(power, cells, periods * self.period)

    def _blurred(self, power: ndarray, cells: float, samples: float) -> ndarray:
        planes = power.reshape(len(power), self._planes, -1, power.shape[2])
        widths = (0, cells * self._third_cell, cells * self.cell, samples)
        return blurred(planes, widths).reshape(power.shape)

    def _total(self, variance: ndarray) -> float:
        return float(variance.sum())


class FrequencyPrior(TauPrior):
    """The panel is sparse in p at each frequency, as Sacchi and Ulrych have it.

    Variances are (order, np, frequencies).
    """

    knows_tau = False

    def model_weights(self, roots: ndarray | None, scale: ndarray) -> Pair:
        """Return W, which filters each row of the model by its `roots`."""
        if roots is None:
            return super().model_weights(roots, scale)
        return Pair(lambda x: scale * self.weigh(x, roots), lambda m: self.weigh(scale * m, roots))

    def power(self, model: ndarray) -> ndarray:
        """Return the power spectrum of each row of the model."""
        return abs(self.spectrum.analyse(model)) ** 2

    def weigh(self, model: ndarray, weights: ndarray) -> ndarray:
        """Filter each row of the model by its `weights`."""
        return self.spectrum.filter(model, weights)

    def smoothed(self, power: ndarray, cells: float, periods: float) -> ndarray:
        """Smooth a power in p and in frequency."""
        # A few bins steady the weights; they still hold nothing about tau.
        return self._blurred(power, cells, _BINS_PER_PERIOD * periods)

    def _total(self, variance: ndarray) -> float:
        return float(variance.sum()) / variance.shape[-1] * self.spectrum.nt


class SpikePrior(TauPrior):
    """The panel is sparse sample by sample, for Cary's spikes."""

    def power(self, model: ndarray) -> ndarray:
        """Return the square of each sample, without any envelope."""
        return model * model


class TracePrior(TauPrior):
    """The panel is sparse in p, by its power over all frequencies, which is its mean over tau."""

    def power(self, model: ndarray) -> ndarray:
        """Return each row's mean power, repeated along tau."""
        return np.mean(model**2, axis=2, keepdims=True) * np.ones_like(model)

    def smoothed(self, power: ndarray, cells: float, periods: float) -> ndarray:
        """Smooth a power in p alone."""
        return self._blurred(power, cells, 0)


PRIORS = {"taup": TauPrior, "p": FrequencyPrior, "trace": TracePrior}
