"""trim=: the shifts that focus a gather's panel, which statics and wobble have blurred.

In a window w and at a frequency f, the shifted traces z = d exp(2 pi i f s) are taken as L m plus
noise, where m has a variance V(w, p). With m solved for, what is left to minimize is

    J(s) = sum over w and f of z' C^-1 z, where C = L V L' + noise.

Newton's steps in s alternate with updates of V, from low frequencies to high. So primaries and
multiples both tell the shifts, and no event is drawn towards flat. s is a static for each trace,
plus a wobble that is smooth in offset and time. Times are in samples.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import ramp
from ..dsp.windows import Windows, phasors, power
from .traces import Traces

# Fewer traces cannot tell a shift from a moveout.
FEWEST_TRACES = 8
# Highest frequency of each round, as a multiple of the dominant frequency.
_TOPS = (0.65, 0.95, 1.15, 1.35, 1.55)
# Share of the power that each round assumes to be noise.
_NOISES = (0.3, 0.17, 0.1, 0.06, 0.04)
# Number of Newton steps in a round.
_STEPS = 3
# The values of p, in periods of moveout across the spread.
_CELLS = np.arange(-3, 64, 0.5)
# V is the power of m to this exponent, which keeps weak events alive.
_SPARSENESS = 0.75
# The spectra are divided by their mean power to this exponent, where a half would whiten them.
_WHITENING = 0.35
# A window or a p with this share of the power is empty.
_SILENT = 1e-6
# Maximum number of traces that are solved together, so that the work is linear in the fold.
_GROUP = 32
# Number of knots of the smooth shift across the spread.
_KNOTS = 7
# Interval between its knots down the record, in periods.
_KNOT_PERIODS = 25
# The standard deviations of the statics and of the knots are at most these shares of a period.
_SIZES = np.array([0.2, 0.12])
# Each round takes their variances as a third of MacKay's estimate, so that shifts which are hardly
# above their errors die away.
_DOUBT = 3.0
# Fall of J in the first round, over the data's energy, at which the shifts are used.
_WORTH = Ramp(zero_at=0.009, one_at=0.018)
# The same on one group of traces, which is tried first because it is quicker.
_SCREEN = Ramp(zero_at=0.0055, one_at=0.007)
# Rms of the shifts, in periods, at which they are used. The fit finds smaller ones better.
_TOO_SMALL = Ramp(zero_at=0.01, one_at=0.02)
# Factor of NMO stretch at which a sample takes part.
_STRETCHED = Ramp(zero_at=1.9, one_at=1.5)


class Spread(NamedTuple):
    """Each trace has its place `g` on the curve, and an offset.

    NMO has `stretched` each sample by some factor, and with it any shift.
    """

    g: ndarray
    offsets: ndarray
    stretched: ndarray


def focusing_shifts(traces: Traces, spread: Spread) -> ndarray | None:
    """Return by how much each sample comes late, (nx, nt), or None if nothing is to be gained."""
    # Most gathers have no shifts, and one group of their traces is enough to show that.
    first, *others = _groups(traces.order, 0)
    hint = ramp(_Focusing(traces, spread, first).improve(0), *_SCREEN) if others else 1
    if not hint:
        return None
    problem = _Focusing(traces, spread, np.arange(len(traces.data)))
    if not (need := hint * ramp(problem.improve(0), *_WORTH)):
        return None
    for number in range(1, len(_TOPS)):
        problem.improve(number)
    shifts = problem.shifts(np.arange(traces.data.shape[1]))
    need *= ramp(np.std(shifts[traces.order]) / traces.period, *_TOO_SMALL)
    return np.asarray(need * shifts) if need else None


class _Focusing:
    """The problem on some `rows` of a gather.

    `_unknowns` are the statics and then the knots. Arrays of spectra are (f, w, x).
    """

    def __init__(self, traces: Traces, spread: Spread, rows: ndarray) -> None:
        self._period, count, samples = traces.period, len(rows), traces.data.shape[1]
        numbers = np.full(len(traces.data), -1)
        numbers[rows] = np.arange(count)
        self._order = numbers[traces.order][numbers[traces.order] >= 0]
        self._stretched = np.minimum(spread.stretched[rows], _STRETCHED.zero_at)
        weights = traces.weights[rows] * ramp(self._stretched, *_STRETCHED).astype(np.float32)
        windows = Windows(weights, self._period)
        self._omega, self._live, self._middles = windows.omega, windows.live, windows.middles
        self._spectra = _evened(windows.spectra(traces.data[rows]), windows.live)
        self._g, x = (
            ((one[rows] - one[traces.order].min()) / np.ptp(one[traces.order])).clip(0, 1)
            for one in (spread.g, spread.offsets)
        )
        self._across = _bells(x, _KNOTS)
        self._down = _bells(
            np.linspace(0, 1, samples), 2 + int(samples / self._period / _KNOT_PERIODS)
        )
        self._counts = count, _KNOTS * self._down.shape[1]
        self._unknowns, self._sizes = np.zeros(sum(self._counts)), _SIZES * self._period
        self._variance: ndarray | None = None

    def shifts(self, samples: ndarray) -> ndarray:
        statics, knots = np.split(self._unknowns, self._counts[:1])
        wobble = self._across @ knots.reshape(_KNOTS, -1) @ self._down[samples].T
        return np.asarray((statics[:, None] + wobble) * self._stretched[:, samples])

    def improve(self, number: int) -> float:
        """Run one round, and return the fall of J as a share of the data's energy."""
        omega = self._omega[self._omega * self._period < 2 * np.pi * _TOPS[number]][:, None, None]
        operator = phasors(-omega * (self._period * np.outer(_CELLS, self._g)).astype("f4"))
        adjoint = operator.conj().swapaxes(1, 2)
        z = self._shifted(omega)
        if self._variance is None:
            self._variance = power(z @ adjoint) ** 2
        variance = self._variance / (self._variance.sum(axis=1, keepdims=True) + np.float32(TINY))
        variance += np.float32(_SILENT)
        groups = _groups(self._order, number)
        inverses = [self._inverse(operator, variance, _NOISES[number], rows) for rows in groups]

        def whitened(z: ndarray) -> ndarray:
            """Return C^-1 z."""
            result = np.zeros_like(z)
            for rows, inverse in zip(groups, inverses, strict=True):
                result[..., rows] = (inverse @ z[..., rows, None])[..., 0]
            return result

        rates = omega * self._stretched[:, self._middles].T.astype(np.float32)
        prior = np.repeat(self._sizes, self._counts) ** -2
        covariance = np.linalg.inv(self._hessian(rates * z, groups, inverses) + np.diag(prior))
        residual = whitened(z)
        before = np.vdot(z, residual).real
        for _ in range(_STEPS):
            gradient = self._by_unknown((rates * (z.conj() * residual).imag).sum(axis=0))
            self._unknowns -= covariance @ (gradient + prior * self._unknowns)
            z = self._shifted(omega)
            residual = whitened(z)
        self._resize(1 - prior * np.diag(covariance))
        # m = V L' C^-1 z
        self._variance = (
            variance**2 * power((residual * np.sqrt(self._live)) @ adjoint)
        ) ** _SPARSENESS
        return float(before - np.vdot(z, residual).real) / (len(omega) * self._live.sum() + TINY)

    def _shifted(self, omega: ndarray) -> ndarray:
        shifts = self.shifts(self._middles).T.astype(np.float32)
        return np.asarray(self._spectra[: len(omega)] * phasors(omega * shifts))

    def _inverse(
        self, operator: ndarray, variance: ndarray, noise: float, rows: ndarray
    ) -> ndarray:
        """Return C^-1 for these traces, as (f, w, x, x). One that is partly muted is noisier."""
        part, live = operator[:, None, :, rows], self._live[:, rows]
        covariance = (part.swapaxes(2, 3) * variance[:, None]) @ part.conj()
        covariance *= np.sqrt(live[:, :, None] * live[:, None])
        covariance[..., range(len(rows)), range(len(rows))] += noise + live * (1 - live) / 2
        return np.linalg.inv(covariance)

    def _by_unknown(self, values: ndarray) -> ndarray:
        """Return a derivative by the unknowns, from that by the shift of each (w, x)."""
        return np.append(values.sum(axis=0), self._across.T @ values.T @ self._down[self._middles])

    def _hessian(self, slopes: ndarray, groups: list[ndarray], inverses: list[ndarray]) -> ndarray:
        """Return Gauss and Newton's Hessian, from the derivatives of z by its shifts."""
        count, down = self._counts[0], self._down[self._middles]
        statics, mixed = np.zeros((count, count)), np.zeros((len(down), count, _KNOTS))
        for rows, inverse in zip(groups, inverses, strict=True):
            part = slopes[..., rows]
            by_window = (part.conj()[..., None] * inverse * part[..., None, :]).real.sum(axis=0)
            statics[np.ix_(rows, rows)] = by_window.sum(axis=0)
            mixed[:, rows] = by_window @ self._across[rows]
        knots = np.einsum("wac,wb->abcw", self._across.T @ mixed, down) @ down
        mixed = (mixed.transpose(1, 2, 0) @ down).reshape(count, -1)
        return np.block([[statics, mixed], [mixed.T, knots.reshape(mixed.shape[1], -1)]])

    def _resize(self, determined: ndarray) -> None:
        """Estimate the sizes anew, from the share of each unknown that the data determine."""
        starts = [0, self._counts[0]]
        squares, counts = (np.add.reduceat(one, starts) for one in (self._unknowns**2, determined))
        sizes = np.sqrt(squares / (_DOUBT * np.maximum(counts, 0) + TINY))
        self._sizes = sizes.clip(1e-3 * _SIZES * self._period, _SIZES * self._period)


def _evened(spectra: ndarray, live: ndarray) -> ndarray:
    """Return spectra that have a power of 1 in every live window, and are partly whitened."""
    by_window = power(spectra)
    spectra = spectra * np.sqrt(live / (by_window + _SILENT * by_window.mean() + np.float32(TINY)))
    spectra /= (power(spectra.T).sum(axis=0)[:, None, None] + np.float32(TINY)) ** _WHITENING
    return np.asarray(spectra * np.sqrt(len(spectra) * live.sum() / (power(spectra).sum() + TINY)))


def _groups(order: ndarray, number: int) -> list[ndarray]:
    """Deal out the traces, so that each group spans the spread.

    Each round deals differently. That ties the groups together, and breaks up their aliases.
    """
    count = -(-len(order) // _GROUP)
    places = np.arange(len(order))
    hands = (places + ((places // count + 7 * number) ** 2 * 0.618 % 1 * count).astype(int)) % count
    return [order[hands == hand] for hand in range(count)]


def _bells(places: ndarray, count: int) -> ndarray:
    """Return (places, count): bells that sum to one, at even steps from the place 0 to 1."""
    bells = np.exp(-np.minimum(((count - 1) * places[:, None] - np.arange(count)) ** 2, 30))
    return np.asarray(bells / bells.sum(axis=1, keepdims=True))
