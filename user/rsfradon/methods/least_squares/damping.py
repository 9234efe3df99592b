"""The default damping of sfradonaa, from the noise that a gather holds."""

from typing import NamedTuple

import numpy as np

from ...base.numbers import TINY_DOUBLE, Ramp
from ...conditioning.traces import Traces
from ...dsp.smoothing import quantile, ramp, smooth
from ...operators.shift import ShiftOperator
from ...operators.spectral import phasor
from ...solvers.noise import LEAST_SAFE_DAMPING, noise_ratio, probe_bins

# Number of traces on which the noise is measured. They lie in the middle of the spread, where
# events fit best.
_PROBE_TRACES = 24
# A mute's edge passes for noise. Many traces need damping against it, but few are fitted anyway,
# and damping would only leave their multiples in. So muted times count with the square of the fold
# over this one.
_AMPLE_FOLD = 50
# Share of the traces that are live at which a time counts as unmuted.
_UNMUTED = Ramp(zero_at=0.7, one_at=1.0)
# Smoothing of that weight in time, in periods.
_WINDOW_PERIODS = 8
# The damping over the diagonal is this multiple of the noise over the signal.
_PER_NOISE = 1.5
# Fraction of the damping's logarithm at which the next power of ten is used. Between the two values
# both models are blended, or the result would jump as the noise rises.
_BETWEEN = Ramp(zero_at=0.46, one_at=0.54)
# Distance from a peak, in radians, within which sin(n a) / (n sin a) is taken at its limit.
_AT_A_PEAK = 1e-7
# The mean energy of the noise is at most this multiple of the median trace's energy.
_UNEVEN_NOISE = 100
# The damping is at least this power of ten times the diagonal.
_LEAST_DECADE = -4


class Damping(NamedTuple):
    """A damping has the square of eps, and the share of its model in the result."""

    eps2: float
    share: float = 1.0


def default_damping(operator: ShiftOperator, traces: Traces) -> list[Damping]:
    """Return the nearest power of ten from 0.0001 to 1 times the diagonal, or two to be blended.

    The gathers of a line then share few factorizations, and no result jumps between them.
    """
    mute_counts = min(len(traces.order) / _AMPLE_FOLD, 1) ** 2
    ratio, diagonal = _noise_and_diagonal(operator, traces, mute_counts)
    decade, fraction = divmod(float(np.clip(np.log10(_PER_NOISE * ratio), _LEAST_DECADE, 0)), 1)
    upper = float(ramp(fraction, *_BETWEEN))
    both = Damping(10**decade * diagonal, 1 - upper), Damping(10 ** (decade + 1) * diagonal, upper)
    return [one for one in both if one.share]


def least_safe_damping(operator: ShiftOperator, traces: Traces) -> float:
    """Return the eps^2 below which noise would grow into large curves that cancel each other."""
    ratio, diagonal = _noise_and_diagonal(operator, traces, mute_counts=1)
    return LEAST_SAFE_DAMPING * min(ratio, 1) * diagonal


def _noise_and_diagonal(
    operator: ShiftOperator, traces: Traces, mute_counts: float
) -> tuple[float, float]:
    """Return the power of the noise over the signal's, and the mean diagonal of W L L' W."""
    data, weights = traces.by_trace()
    live, slopes = np.flatnonzero(weights), operator.shape[1]
    if not len(live):
        return 1.0, 0.0
    live = live[np.argsort(operator.geometry.g[live], kind="stable")]
    middle = live[max(0, (len(live) - _PROBE_TRACES) // 2) :][:_PROBE_TRACES]
    is_live = ramp(traces.live[middle].mean(axis=0), *_UNMUTED)
    unmuted = smooth(is_live, _WINDOW_PERIODS * traces.period)
    window = (mute_counts + (1 - mute_counts) * unmuted).astype(np.float32)
    spectra = operator.data_spectrum.analyse(data[middle] * window)
    # At low frequencies L explains least, and so tells noise best.
    bins, shares = probe_bins(spectra)
    hertz, g, p = operator.spectrum.hertz[bins], operator.geometry.g[middle], operator.geometry.p
    # About the middle of the p axis, L L' is real: it is Dirichlet's kernel.
    centred = spectra[:, bins].T * phasor(np.outer(hertz, -g * p.values.mean()), np.complex128)
    angles = np.pi * p.d * np.multiply.outer(hertz, g[:, None] - g)
    is_peak = abs(np.sin(angles)) < _AT_A_PEAK
    covariances = np.where(is_peak, np.cos((p.n - 1) * angles), np.sin(p.n * angles))
    covariances /= np.where(is_peak, 1, p.n * np.sin(angles))
    ratio = noise_ratio(covariances, centred, shares)
    # A focused gather is as incoherent as noise, but its silent traces show that it has none.
    energies = (abs(spectra).astype(np.float64) ** 2).sum(axis=1)
    ratio = min(ratio, _UNEVEN_NOISE * quantile(energies, 0.5) / (energies.mean() + TINY_DOUBLE))
    return max(ratio, TINY_DOUBLE), slopes * float(np.mean(weights[live] ** 2))
