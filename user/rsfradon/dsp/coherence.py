"""Where a gather holds events, and at what slope: from the match of neighbouring traces."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from .spectra import fast_length

# Number of pairs of adjacent traces in a window.
_PAIRS = 6
# Correlation at which a window holds an event. Random noise seldom reaches it.
_COHERENT = 0.55
# Length of a window, in periods.
_PERIODS = 10
# A window with less energy than this is silent. A typical trace peaks at 1.
_SILENT = 1e-20
# A peak at the greatest lag counts this much less than one at no lag.
_FLAT_PREFERENCE = 0.1
# Shorter traces have no room for a lag.
_FEWEST_SAMPLES = 4


class Events(NamedTuple):
    """There is one entry for each window that holds an event. Times are in samples.

    `slope` is per unit of position, and may be wrong by `slack`. `total` is all the
    energy, coherent or not, in the units of `energy`.
    """

    energy: ndarray
    time: ndarray
    position: ndarray
    slope: ndarray
    slack: ndarray
    total: float

    def slope_range(self, left_out: float) -> tuple[float, float]:
        """Return the range of slopes that leaves out this share of the energy on each side.

        A slope that may be flat counts as flat.
        """
        slopes = np.sign(self.slope) * np.maximum(abs(self.slope) - self.slack, 0)
        order = np.argsort(slopes)
        shares = np.cumsum(self.energy[order]) / self.energy.sum()
        low, high = np.searchsorted(shares, [left_out, 1 - left_out])
        return float(slopes[order[low]]), float(slopes[order[min(high, len(order) - 1)]])


def find_events(traces: ndarray, positions: ndarray, period: float) -> Events:
    """Find the strongest coherent event in each window, by correlating adjacent traces.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The gather, in order of `positions`.
    positions : ndarray, shape (nx,)
        The rising positions of the traces, in any unit.
    period : float
        The dominant period, in samples.

    Returns
    -------
    Events
        The energy, time, position and slope of each.
    """
    if len(traces) <= _PAIRS or traces.shape[1] < _FEWEST_SAMPLES:
        return Events._make([*[np.zeros(0)] * 5, 0.0])
    length = int(min(_PERIODS * period, traces.shape[1]))
    count, reach = -(-traces.shape[1] // length), length // 2
    padded = np.pad(traces, [(0, 0), (reach, count * length - traces.shape[1] + reach)])
    # Each trace's `own` windows are compared with the next trace's, which are wider by the lags.
    wider = np.lib.stride_tricks.sliding_window_view(padded, length + 2 * reach, 1)[:, ::length]
    own, beside = wider[:-1, :, reach : reach + length], wider[1:]

    last = len(traces) - 1 - _PAIRS
    groups = np.append(np.arange(0, last, _PAIRS), last)[:, None] + np.arange(_PAIRS)
    steps = np.diff(positions)[groups]
    widest = np.maximum(steps.max(axis=1), TINY)
    stacked = _stacked_matches(own, beside, groups, steps / widest[:, None])
    energy, lags = _peaks(stacked)

    power = (own**2).sum(axis=2)[groups].sum(axis=1)
    moment = (own**2 @ np.arange(length, dtype=np.float32))[groups].sum(axis=1)
    is_event = (energy > _COHERENT * power) & (power > _SILENT)
    group, window = np.nonzero(is_event)
    return Events(
        energy=energy[is_event].astype(np.float64),
        time=window * length + moment[is_event] / power[is_event],
        position=positions[groups].mean(axis=1)[group],
        slope=lags[is_event] / widest[group],
        slack=0.5 / widest[group],
        total=float(power.sum()),
    )


def _stacked_matches(own: ndarray, beside: ndarray, groups: ndarray, steps: ndarray) -> ndarray:
    """Return (groups, lags, windows): a'a - |a - b|^2 / 2 of each group's pairs, summed by slope.

    That is their correlation if they are equally loud. The correlation itself would rather match
    the fringe of an event with its main lobe.
    Lags are those of a group's widest pair, and `steps` are its pairs' shares of that width.
    """
    reach, nfft = (beside.shape[2] - own.shape[2]) // 2, fast_length(beside.shape[2])
    spectra = np.fft.rfft(own, nfft, norm="ortho").conj() * np.fft.rfft(beside, nfft, norm="ortho")
    correlations = np.fft.irfft(spectra, nfft, norm="ortho") * np.float32(np.sqrt(nfft))
    running = np.cumsum(np.pad(beside**2, [(0, 0), (0, 0), (1, 0)]), axis=2, dtype=np.float64)
    louder = (
        running[..., own.shape[2] :]
        - running[..., : -own.shape[2]]
        - np.vecdot(own, own)[..., None]
    )
    matches = correlations[..., : 2 * reach + 1] - louder / 2
    at = reach + np.rint(np.arange(-reach, reach + 1) * steps[..., None]).astype(np.intp)
    return np.asarray(matches[groups[..., None], :, at].sum(axis=1))


def _peaks(stacked: ndarray) -> tuple[ndarray, ndarray]:
    """Return the height of the peak along axis 1, and its lag from the middle, by a parabola."""
    reach = stacked.shape[1] // 2

    def value(at: ndarray) -> ndarray:
        return np.take_along_axis(stacked, np.minimum(at, 2 * reach)[:, None], axis=1)[:, 0]

    # Of equal peaks, as on narrow-band or repeated events, the flattest wins.
    preference = 1 - _FLAT_PREFERENCE * abs(np.arange(-reach, reach + 1)) / max(reach, 1)
    best = (stacked * preference[:, None]).argmax(axis=1)
    peak = np.clip(best, 1, max(2 * reach - 1, 1))
    before, top, after = value(peak - 1), value(peak), value(peak + 1)
    bend = np.maximum(2 * (2 * top - before - after), TINY)
    return value(best), peak - reach + np.clip(after - before, -bend / 2, bend / 2) / bend
