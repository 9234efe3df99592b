"""Find bursts, spikes and bad traces: what is loud, and held by no neighbour."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
from ..dsp.smoothing import block_sums, ramp, running_median

# Number of traces whose median power is the reference.
_NEIGHBOURS = 11
# Minimum number of them that must be live.
QUORUM = 5
# Peak power over the reference at which a stretch of a trace is an outlier.
_LOUD = Ramp(zero_at=12.0, one_at=20.0)
# It reaches as far as the power stays above this multiple.
_RAISED = 1.3
# Correlation at which a neighbouring trace holds the same event.
_ALIKE = Ramp(zero_at=0.65, one_at=0.75)
# No fit is expected to leave less than this share of the data's power.
_TOLERATED = 0.02
# A trace is reported if some weight on it is under this.
_DISTRUSTED = 0.1
# Samples are faded in proportion once their weight is under this, and are left alone above it.
_FADED_FROM = 0.1
# A neighbour's power is its maximum within this many blocks of half a period.
_NEARBY_BLOCKS = 2
# Number of traces on each side on which an event is looked for.
_NEAREST = 2
# Share of the event's energy that such a trace must have.
_AS_LOUD = Ramp(zero_at=0.08, one_at=0.14)
# A stretch with under this share of that energy is too quiet to correlate.
_TOO_QUIET = 1e-3
# Power of a trace, over the median of its neighbours, at which it records more than hiss.
_HEARD = Ramp(zero_at=0.005, one_at=0.015)
# Number of those neighbours on each side.
_HEARD_BESIDE = 3
# No reference is under this power, at which a typical trace's peak would be 1.
_SILENT = 1e-12


@dataclass(frozen=True, eq=False)
class Outliers:
    """Outliers are samples that get less weight than the rest.

    `weights` are the usual power over an outlier's, and 1 elsewhere. None stands for all ones.
    Nothing restores them: no model predicts an outlier, so it stays in the signal.
    """

    weights: ndarray | None = None

    def apply(self, data: ndarray) -> ndarray:
        """Return the data with their outliers faded, so that no shift or filter spreads them."""
        return (
            data if self.weights is None else data * np.minimum(self.weights * (1 / _FADED_FROM), 1)
        )

    @property
    def distrusted(self) -> list[int]:
        """Return the traces on which something has lost most of its weight."""
        if self.weights is None:
            return []
        return np.flatnonzero(self.weights.min(axis=1) < _DISTRUSTED).tolist()


class OutlierFinder:
    """The finder serves one gather, whose live traces `order` lists, each beside the next.

    `reach` is the most that a curve moves from each of those traces to the next, in samples.
    """

    def __init__(
        self, data: ndarray, live: ndarray, order: ndarray, period: float, reach: ndarray
    ) -> None:
        self._order, self._shape, self._block = order, data.shape, max(2, round(period / 2))
        self._data, self._count = data[order], self._sums(live[order])
        self._position = np.append(0, np.cumsum(reach))
        self._power = self._local_power(self._data)
        self._reference = self._neighbours_power(self._power)
        self._first_weights = self._weights(self._power, self._reference, self._power, [self._data])

    def in_data(self) -> Outliers:
        return self._by_sample(self._first_weights)

    def in_residual(self, residual: ndarray) -> Outliers:
        """Find the outliers that a fit has left.

        Parameters
        ----------
        residual : ndarray, shape (nx, nt)
            The data less their prediction.

        Returns
        -------
        Outliers
            The weights of the samples.
        """
        residual = residual[self._order]
        usual = np.maximum(self._reference, self._power * self._first_weights**2)
        power = self._local_power(residual)
        # It is no outlier where only the prediction is loud.
        loudness = np.minimum(power, 2 * self._power)
        reference = np.maximum(self._neighbours_power(power), _TOLERATED * usual)
        return self._by_sample(self._weights(power, reference, loudness, [residual, self._data]))

    def _weights(
        self, power: ndarray, reference: ndarray, loudness: ndarray, searched: list[ndarray]
    ) -> ndarray:
        """Return weights by block. A stretch of raised power is judged by its loudest block."""
        excess, is_loud = power / reference, ramp(loudness / reference, *_LOUD)
        weights = np.ones_like(power)
        for trace in np.flatnonzero(is_loud.any(axis=1)).tolist():
            edges = np.flatnonzero(np.diff(excess[trace] > _RAISED, prepend=False, append=False))
            for start, stop in edges.reshape(-1, 2):
                run = trace, slice(start, stop)
                if certainty := is_loud[run].max():
                    shared = max(self._is_event(one, trace, start, stop) for one in searched)
                    weights[run] = excess[run] ** -(certainty * (1 - shared))
        return weights

    def _by_sample(self, blocks: ndarray) -> Outliers:
        if blocks.min() == 1:
            return Outliers()
        weights = np.ones(self._shape, np.float32)
        weights[self._order] = np.repeat(blocks, self._block, axis=1)[:, : self._shape[1]]
        return Outliers(weights)

    def _local_power(self, values: ndarray) -> ndarray:
        """Return the mean square over a period and a half, by block."""
        return self._sums(values * values) / np.maximum(self._count, 1)

    def _neighbours_power(self, power: ndarray) -> ndarray:
        """Return the median over the neighbours, each taken at its loudest within a period."""
        nearby = power.copy()
        for lag in range(1, _NEARBY_BLOCKS + 1):
            np.maximum(nearby[:, lag:], power[:, :-lag], out=nearby[:, lag:])
            np.maximum(nearby[:, :-lag], power[:, lag:], out=nearby[:, :-lag])
        nearby[self._count < 0.5] = np.inf
        width = min(_NEIGHBOURS, len(power))
        # The median changes slowly, so two traces share one. Windows at the ends stay inside.
        starts = np.clip(np.arange(len(power)) // 2 * 2 - width // 2, 0, len(power) - width)
        starts, nearest = np.unique(starts, return_inverse=True)
        rising = nearby.T[:, starts[:, None] + np.arange(width)].copy()
        rising.sort()
        live = np.isfinite(rising) @ np.ones(width, np.uint8)
        median = np.take_along_axis(rising, live[..., None] // 2, axis=2)[..., 0]
        median[live < QUORUM] = np.inf
        return np.asarray(median.T[nearest] + np.float32(_SILENT))

    def _sums(self, values: ndarray) -> ndarray:
        own = block_sums(values, self._block)
        sums = own.copy()
        sums[:, 1:] += own[:, :-1]
        sums[:, :-1] += own[:, 1:]
        return sums

    def _is_event(self, values: ndarray, trace: int, start: int, stop: int) -> float:
        """Return how surely two of the four nearest traces hold these blocks' waveform."""
        start, stop = start * self._block, min(stop * self._block, self._shape[1])
        piece = values[trace, start:stop].astype(np.float64)
        energy, holds = piece @ piece + TINY_DOUBLE, []
        first = max(0, min(trace - _NEAREST, len(values) - 2 * _NEAREST - 1))
        for other in {*range(first, first + 2 * _NEAREST + 1)} - {trace}:
            lag = abs(self._position[other] - self._position[trace]) + self._block
            lag = int(min(lag, self._shape[1]))
            beside = np.pad(values[other], lag)[start : stop + 2 * lag].astype(np.float64)
            running = np.append(0, np.cumsum(beside**2))
            energies = np.maximum(
                running[len(piece) :] - running[: -len(piece)], _TOO_QUIET * energy
            )
            is_alike = ramp(np.correlate(beside, piece) / np.sqrt(energies * energy), *_ALIKE)
            is_as_loud = ramp(energies / energy, *_AS_LOUD)
            holds.append(float((is_alike * is_as_loud).max()))
        # At the end of the spread an event has changed too much by the second trace.
        return sorted(holds)[-2 if 0 < trace < len(values) - 1 else -1]


def deaf_channel_weights(data: ndarray, live: ndarray, order: ndarray) -> ndarray:
    """Find the channels that are far quieter than their neighbours.

    Such a channel records only its own hiss, and a fit would take that for the absence of events.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    live : ndarray, shape (nx, nt)
        Weights that are 0 on muted samples and 1 on live ones.
    order : ndarray of int
        The indices of the live traces, in order along the spread.

    Returns
    -------
    ndarray, shape (nx,)
        A weight for each trace, which is 0 for such a channel.
    """
    counts, weights = live.sum(axis=1), np.ones(len(data))
    order = order[counts[order] > 0]
    if len(order) >= QUORUM:
        traces = data[order].astype(np.float64)
        traces -= live[order] * (np.vecdot(traces, live[order]) / counts[order])[:, None]
        powers = np.vecdot(traces, traces) / counts[order]
        usual = running_median(powers, _HEARD_BESIDE) + TINY_DOUBLE
        weights[order] = ramp(powers / usual, *_HEARD)
    return weights
