"""Find bursts, spikes and bad traces: what is loud, and held by no neighbour."""

import numpy as np
from numpy import ndarray

# Traces whose median power is the reference, and how many of them must be live.
_NEIGHBOURS, _QUORUM = 11, 5
# An outlier has this many times the reference's power somewhere. Events seldom vary as much.
_LOUD = 16.0
# A neighbour holds the same event if it correlates this well, at a third of the amplitude or more.
_ALIKE = 0.7
# No fit is expected to leave less than this share of the data's power.
_TOLERATED = 0.02


class OutlierFinder:
    """For gathers (traces, samples) whose neighbouring traces are neighbours in offset.

    `live` marks the recorded samples. `period` is the dominant one, and `reach` the
    most that a curve moves from each trace to the next, both in samples.
    """

    def __init__(self, live: ndarray, period: float, reach: ndarray) -> None:
        self.samples, self.block = live.shape[1], max(2, round(period / 2))
        self._count = self._sums(live.astype(np.float32))
        self._position = np.append(0, np.cumsum(reach))

    def weights(
        self, data: ndarray, residual: ndarray | None = None, usual: ndarray | float = 0.0
    ) -> ndarray | None:
        """Of each sample: the reference's power over the outlier's. None if there is none.

        With a residual, outliers are sought in that, and must rival `usual`, the data's power.
        """
        searched = [data] if residual is None else [residual, data]
        power = self.power(searched[0])
        reference = np.maximum(self.reference(power), _TOLERATED * usual) + np.float32(1e-30)
        loud, raised = power > np.maximum(_LOUD * reference, usual / 2), power > 2 * reference
        if residual is not None:
            # Not where it is the prediction that is loud.
            loud &= 2 * self.power(data) > power
        blocks = np.ones_like(power)
        for trace in np.flatnonzero(loud.any(axis=1)).tolist():
            edges = np.flatnonzero(np.diff(raised[trace], prepend=False, append=False))
            for start, stop in edges.reshape(-1, 2):
                run = trace, slice(start, stop)
                if loud[run].any() and not any(
                    self._is_event(values, trace, start, stop) for values in searched
                ):
                    blocks[run] = reference[run] / power[run]
        if blocks.min() == 1:
            return None
        return np.repeat(blocks, self.block, axis=1)[:, : self.samples]

    def power(self, values: ndarray) -> ndarray:
        """Mean square over a period and a half, by block."""
        return self._sums(values * values) / np.maximum(self._count, 1)

    def reference(self, power: ndarray) -> ndarray:
        """The median over the neighbours, each taken at its loudest within a period."""
        padded = np.pad(power, [(0, 0), (2, 2)])
        nearby = np.max([padded[:, i : i + power.shape[1]] for i in range(5)], axis=0)
        nearby[self._count == 0] = np.inf
        width = min(_NEIGHBOURS, len(power))
        count = len(power) - width + 1
        ranked = _sorted(np.stack([nearby[i : i + count] for i in range(width)]))
        live = np.isfinite(ranked).sum(axis=0, dtype=np.uint8)
        median = np.take_along_axis(ranked, live[None] // 2, 0)[0]
        median[live < _QUORUM] = np.inf
        return median[np.clip(np.arange(len(power)) - width // 2, 0, len(median) - 1)]

    def _sums(self, values: ndarray) -> ndarray:
        sums = values[:, :: self.block].copy()
        for i in range(1, self.block):
            later = values[:, i :: self.block]
            sums[:, : later.shape[1]] += later
        padded = np.pad(sums, [(0, 0), (1, 1)])
        return sums + padded[:, 2:] + padded[:, :-2]

    def _is_event(self, values: ndarray, trace: int, start: int, stop: int) -> bool:
        """Whether two of the four nearest traces hold these blocks' waveform."""
        start, stop = start * self.block, min(stop * self.block, self.samples)
        piece = values[trace, start:stop].astype(np.float64)
        energy, first, holders = piece @ piece, max(0, min(trace - 2, len(values) - 5)), 0
        for other in {*range(first, first + 5)} - {trace}:
            lag = abs(self._position[other] - self._position[trace]) + self.block
            lag = int(min(lag, self.samples))
            beside = np.pad(values[other], lag)[start : stop + 2 * lag].astype(np.float64)
            running = np.append(0, np.cumsum(beside**2))
            energies = np.maximum(running[len(piece) :] - running[: -len(piece)], 0)
            alike = np.correlate(beside, piece) > _ALIKE * np.sqrt(energies * energy)
            holders += bool((alike & (9 * energies > energy)).any())
        return holders >= 2


def _sorted(values: ndarray) -> ndarray:
    """Along a short axis 0, in place, by exchanging neighbours. np.sort is slow on short runs."""
    for turn in range(len(values)):
        lower, upper = values[turn % 2 : -1 : 2], values[turn % 2 + 1 :: 2]
        least = np.minimum(lower, upper)
        np.maximum(lower, upper, out=upper)
        lower[:] = least
    return values
