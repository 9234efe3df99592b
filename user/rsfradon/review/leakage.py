"""Leakage: the share of a gather's primaries that was removed, estimated without the answer.

In each window of time, the primaries are the fastest curve along which the input
stacks. What was removed should not stack along it, and should not resemble the signal. Each window
that shows primaries counts alike, so a gain in time changes nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import mean_path, ramp
from ..dsp.windows import Windows, phasors, power
from ..velocity.primaries import cost_of, evidence_of

# Maximum number of traces that are used. More would not improve the estimate.
_MOST_TRACES = 32
# Minimum number of traces for an estimate.
_FEWEST_TRACES = 4
# A window with this share of the mean power is empty.
_SILENT = 1e-4
# The curves that are tried, in periods of moveout across the spread.
_CELLS = np.arange(-4, 10, 1 / 3, dtype=np.float32)
# Cost of the primaries' path for each cell from flat.
_NOT_FLAT = 0.15
# Its cost for each squared cell of a step.
_BENDING = 2.0
# Semblance of the primaries at which a window counts.
_SEEN = Ramp(zero_at=0.005, one_at=0.03)
# Multiples stack by chance to about this semblance along the primaries' curve.
_CHANCE = 0.002
# Squared coherence at which what was removed is a part of the signal.
_COHERENT = Ramp(zero_at=0.45, one_at=0.75)


class SplitGather(NamedTuple):
    """A corrected gather has `data`, of which the `noise` was removed, and `weights`.

    All are (nx, nt), in order along the spread. `g` places the traces on the curve, if flat events
    are the signal. `period` is in samples.
    """

    data: ndarray
    noise: ndarray
    weights: ndarray
    g: ndarray | None
    period: float


def leakage(parted: SplitGather) -> float:
    """Return an estimate from 0 to 1."""
    data, noise, weights, g, period = parted
    if len(data) < _FEWEST_TRACES or not noise.any():
        return 0.0
    some = np.linspace(0, len(data) - 1, min(len(data), _MOST_TRACES)).round().astype(int)
    windows = Windows(weights[some], period)
    data, noise = windows.spectra(data[some]), windows.spectra(noise[some])
    # Each live trace counts alike in each window, whatever its gain.
    level = np.maximum(power(data), power(noise))
    scale = np.sqrt(windows.live / (level + _SILENT * level.mean() + np.float32(TINY)))
    data, noise = data * scale, noise * scale
    if g is None or not np.ptp(g):
        lost = _resemblance(noise, data - noise) * _share(noise, windows.live)
        return float(np.average(lost, weights=windows.live.sum(axis=1) + TINY))

    g = ((g[some] - g.min()) / np.ptp(g)).astype(np.float32)
    curves = phasors(windows.omega[:, None, None] * np.outer(g, np.float32(period) * _CELLS))
    of_data, of_noise, of_signal = _semblances(
        data, noise, curves, windows.live[:, np.argsort(g)], g
    )
    # Faster curves come first here, and last in a search for velocities.
    cost = cost_of(evidence_of(of_data)[:, ::-1])[:, ::-1] + _NOT_FLAT * abs(_CELLS)
    chances = mean_path(cost, _BENDING * (_CELLS - _CELLS[:, None]) ** 2)
    stacked = np.vecdot(chances, of_noise / (of_noise + of_signal + _CHANCE))
    along = (chances.astype(np.float32) @ curves.swapaxes(1, 2)).conj()
    pilot = np.vecdot(along, data - noise)[..., None] * along
    lost = np.maximum(stacked, _resemblance(noise, pilot) * _share(noise, windows.live))
    counts = np.vecdot(chances, ramp(of_data, *_SEEN))
    return float(min(counts @ lost / (counts.sum() + TINY), 1))


def _semblances(
    data: ndarray, noise: ndarray, curves: ndarray, rising_live: ndarray, g: ndarray
) -> list[ndarray]:
    """Return (windows, curves) for the data, the noise and the signal, in the data's power.

    Each is the product of a stack of the near traces and one of the far. Multiples are flat on the
    near traces only, and add nothing to that.
    """
    total = rising_live.sum(axis=1, keepdims=True)
    is_near = (np.cumsum(rising_live, axis=1) <= total / 2)[:, np.argsort(np.argsort(g))]
    data, noise = (np.array([one * is_near, one * ~is_near]) @ curves for one in (data, noise))
    return [
        np.maximum((near * far.conj()).real.sum(axis=0), 0) / ((total / 2) ** 2 + 1)
        for near, far in (data, noise, data - noise)
    ]


def _share(part: ndarray, live: ndarray) -> ndarray:
    """Return a part's share of the power in each window, where a live trace has 1."""
    return np.asarray(np.minimum(power(part).sum(axis=1) / (live.sum(axis=1) + 1), 1))


def _resemblance(noise: ndarray, signal: ndarray) -> ndarray:
    """Return from 0 to 1 for each window how far the noise is the signal at some gain and phase.

    That is the local orthogonalization of Chen and Fomel, with a complex weight for each trace.
    """
    shared = abs(np.sum(signal.conj() * noise, axis=0)) ** 2 / (power(signal) + TINY)
    return ramp(shared.sum(axis=1) / (power(noise).sum(axis=1) + TINY), *_COHERENT)
