"""Weights for reweighted least squares: where the last model says the events are.

A prior is the expected power of each model sample, over the noise's. Its root is
folded into the operator (GeoConvention 2019, 9), and the damping is then 1.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from ..smoothing import smooth
from ..spectra import Spectrum


@dataclass(frozen=True)
class Style:
    """How a model's power E becomes a prior.

    The prior is E^power after smoothing E over `periods` of the dominant frequency
    in tau, and over `cells` of resolution in p. Below `knee` times the noise of a
    stack it is proportional to E, which lets noise die away. `damping` scales the
    noise. Power 1 is the Cauchy penalty, and 1/2 is L1.
    """

    power: float
    periods: float
    cells: float
    knee: float
    damping: float


BROAD = Style(power=0.75, periods=2.0, cells=1.0, knee=0.0, damping=0.5)
SHARP = Style(power=0.85, periods=0.5, cells=0.0, knee=30.0, damping=4.0)
_FLOOR = 1e-8
# Nepers per dominant period.
_STEEPEST_FALL = 0.15
# The higher polynomials get this share of the constant's power, so that they can grow
# wherever there is an event. More would let them mimic a change of p.
_SEED = 0.005


class TauPrior:
    """Sparse in tau and p, for one gather: `data` is (nx, nt), and a model (order, np, nt)."""

    def __init__(self, geometry: Geometry, spectrum: Spectrum, data: ndarray) -> None:
        self.spectrum, self.traces = spectrum, max(1, int(data.any(axis=1).sum()))
        power = (abs(spectrum.analyse(data)) ** 2).mean(axis=0, dtype=np.float64)
        power = smooth(power + 1e-30, spectrum.size / 60)
        self.data_power = power / power.mean()
        dominant = np.average(spectrum.hertz, weights=self.data_power**2)
        self.period = 1 / max(dominant * spectrum.dt, 4 / spectrum.nt)
        self.cell = min(self.period * spectrum.dt * geometry.p_width, geometry.p.n / 8)
        self.balance = _balance(data, self.period)
        self.energy = float(np.sum((data * self.balance) ** 2, dtype=np.float64)) / self.traces

    def colour(self) -> ndarray:
        """A mild share of the data's spectrum, which keeps noise out of empty bands."""
        gain = self.data_power**0.175
        return (gain / np.sqrt(np.mean(gain**2))).astype(np.float32)

    def power(self, model: ndarray) -> ndarray:
        """The squared envelope."""
        quadrature = self.spectrum.filter(model, 1j)
        return model * model + quadrature * quadrature

    def variance(self, power: ndarray, noise: float, style: Style) -> ndarray:
        levels = np.stack([self._smoothed(panel, style) for panel in power])
        levels[1:] += np.float32(_SEED) * levels[0]
        peak = float(levels.max()) or 1.0
        levels /= np.float32(peak)
        knee = np.float32(min(style.knee * noise / self.traces / peak, 1e6) + 1e-20)
        levels *= (levels + knee) ** np.float32(style.power - 1)
        levels += np.float32(_FLOOR * (float(levels.max()) or 1.0))
        return self._scaled(levels, style.damping * noise)

    def _smoothed(self, level: ndarray, style: Style) -> ndarray:
        return _blur(level, style.cells * self.cell, style.periods * self.period)

    def _scaled(self, level: ndarray, noise: float) -> ndarray:
        """So that the prior predicts the energy of a trace."""
        return level * np.float32(self.energy / float(level.sum()) / noise)


class FrequencyPrior(TauPrior):
    """Sparse in p at each frequency (Sacchi and Ulrych). Priors are (order, np, frequencies)."""

    def power(self, model: ndarray) -> ndarray:
        return abs(self.spectrum.analyse(model)) ** 2

    def _smoothed(self, level: ndarray, style: Style) -> ndarray:
        # A few bins steady the weights; they still hold nothing about tau.
        return _blur(level, style.cells * self.cell, 8 * style.periods)

    def _scaled(self, level: ndarray, noise: float) -> ndarray:
        per_sample = self.energy / self.spectrum.nt / noise
        return level * np.float32(per_sample / float(level.sum(axis=(0, 1)).mean()))


def _balance(data: ndarray, period: float) -> ndarray:
    """A slow gain in time, from 1 up, so that weak late events count as much as early ones."""
    power = np.sum(data * data, axis=0, dtype=np.float64) / np.maximum((data != 0).sum(axis=0), 1)
    level = np.log(smooth(power, 3 * period) + 1e-30) / 2
    # The level falls no faster than this, so a quiet stretch is not blown up.
    ramp = np.arange(len(level)) * _STEEPEST_FALL / period
    level = np.maximum(
        np.maximum.accumulate(level + ramp) - ramp,
        np.maximum.accumulate((level - ramp)[::-1])[::-1] + ramp,
    )
    # Within a factor of two of the peak it stays flat, and leaves steady noise steady.
    rise = np.clip(level.max() - level - np.log(2), 0, np.log(1e3))
    return np.exp(smooth(rise, 2 * period)).astype(np.float32)


def _blur(level: ndarray, across: float, along: float) -> ndarray:
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(level, (across, along), truncate=3.0)
