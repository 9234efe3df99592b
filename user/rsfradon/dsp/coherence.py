"""Where a gather holds events, and at what slope: from the correlation of neighbouring traces."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .spectra import fast_length

# Pairs of neighbours in a window, and the correlation that chance seldom gives so many.
_PAIRS, _COHERENT = 6, 0.55
_PERIODS = 10


class Events(NamedTuple):
    """One entry for each window that holds an event. Times are in samples.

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
    """Return the coherent events of `traces`, which are in order of `positions`.

    `period` is in samples.
    """
    if len(traces) <= _PAIRS or traces.shape[1] < 4:
        return Events._make([*[np.zeros(0)] * 5, 0.0])
    length = int(min(_PERIODS * period, traces.shape[1]))
    count, reach = -(-traces.shape[1] // length), length // 2
    padded = np.pad(traces, [(0, 0), (reach, count * length - traces.shape[1] + reach)])
    wide = np.lib.stride_tricks.sliding_window_view(padded, length + 2 * reach, 1)[:, ::length]
    own, nfft = wide[..., reach : reach + length], fast_length(length + 2 * reach)
    spectra = np.fft.rfft(own[:-1], nfft, norm="ortho").conj()
    spectra *= np.fft.rfft(wide[1:], nfft, norm="ortho")
    products = np.fft.irfft(spectra, nfft, norm="ortho") * np.float32(np.sqrt(nfft))

    last = len(traces) - 1 - _PAIRS
    groups = np.append(np.arange(0, last, _PAIRS), last)[:, None] + np.arange(_PAIRS)
    steps = np.diff(positions)[groups]
    widest = np.maximum(steps.max(axis=1), 1e-30)
    lags = np.arange(-reach, reach + 1)
    at = reach + np.rint(lags * (steps / widest[:, None])[..., None]).astype(np.intp)
    stacked = products[groups[..., None], :, at].sum(axis=1)
    # Of equal peaks, as on narrow-band or repeated events, the flattest wins.
    best = (stacked * (1 - 0.1 * abs(lags) / max(reach, 1))[:, None]).argmax(axis=1)
    energy = np.take_along_axis(stacked, best[:, None], axis=1)[:, 0]

    squares = own[:-1] ** 2
    power = squares.sum(axis=2)[groups].sum(axis=1)
    centre = (squares @ np.arange(length, dtype=np.float32))[groups].sum(axis=1)
    nearby = (wide[1:] ** 2).sum(axis=2)[groups].sum(axis=1) / 2
    group, window = np.nonzero(
        (energy > _COHERENT * np.sqrt(power) * np.sqrt(np.maximum(power, nearby))) & (power > 1e-20)
    )
    found = group, window
    # The lag to a fraction of a sample, by a parabola through the peak.
    peak = np.clip(best[found], 1, max(2 * reach - 1, 1))
    before, top, after = (
        stacked[group, np.minimum(peak + i, 2 * reach), window] for i in (-1, 0, 1)
    )
    fraction = (after - before) / np.maximum(2 * (2 * top - before - after), 1e-30)
    return Events(
        np.minimum(energy, power)[found].astype(np.float64),
        window * length + centre[found] / power[found],
        positions[groups].mean(axis=1)[group],
        (peak - reach + np.clip(fraction, -0.5, 0.5)) / widest[group],
        0.5 / widest[group],
        float(power.sum()),
    )
