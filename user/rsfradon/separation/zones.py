"""The rejected zone: weights on a panel, where 1 is noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import Ramp
from ..conditioning.nmo import Lags
from ..conditioning.traces import Traces
from ..dsp.smoothing import ramp
from ..geometry import Axis, Function, Geometry
from .dispersion import filtered_rows
from .picking import picked_cut
from .primaries import primary_spread_weights
from .protection import longest_periods, low_cut, share_rejected
from .uncorrected import raw_likelihood

# Samples over which the removal fades in below tstart=.
_START_SAMPLES = 10
# By default the removal is whole from this many seconds above the first multiple.
_ABOVE_MULTIPLE = 0.04
# A p within this share of a step of the cut is kept, whatever the rounding of the axis.
_ROUNDING = 1e-4
# Number of live traces at which a moveout is established.
_FOLD = Ramp(zero_at=3, one_at=5)
# Share of the power that must be nearly flat for pcut=auto to have found primaries.
_FOUND = Ramp(zero_at=0.002, one_at=0.006)
# The same for least squares, which smears even a raw gather that far.
_FOUND_IF_SMEARED = Ramp(zero_at=0.018, one_at=0.035)


@dataclass(frozen=True, eq=False)
class Cuts:
    """The cuts reject p above `high` and below `low`, or with `rejects_fast` all but that.

    They are functions of the intercept time. With `is_picked`, the high cut follows the primaries.
    With `by_velocity` it is a velocity, and what is slower in any direction lies above it.
    With `are_shares` too, it is a share of the gather's own velocities.
    """

    high: Function | None = None
    low: Function | None = None
    is_picked: bool = False
    by_velocity: bool = False
    rejects_fast: bool = False
    are_shares: bool = False


@dataclass(frozen=True, eq=False)
class Mask:
    """A mask has weights (rows, ntau) on the axes of `geometry`, or (rows, frequencies)."""

    weights: ndarray
    geometry: Geometry
    is_spectral: bool = False


Rule = Cuts | Mask


class RejectedPart(NamedTuple):
    """This is the rejected part of a panel, with the zone's weights at the dominant period.

    `cut` is the p above which it was rejected, by tau or as one value, if it has such a cut.
    `found` says from 0 to 1 how surely pcut=auto has found primaries to cut beside.
    """

    panel: ndarray
    weights: ndarray
    cut: ndarray | None = None
    found: float = 1.0


@dataclass(frozen=True, eq=False)
class Zone:
    """A zone is one gather's rule.

    Nothing is removed above the time `start`. `floor` is the sea floor's time, if it was given.
    With `is_linear`, protection does not look at the
    samples. `is_drawn` says that the weights will be looked at, and `uses_kernels` that the
    job is long enough to load them.
    """

    rule: Rule
    protect: bool = False
    start: float = -np.inf
    floor: float | None = None
    is_linear: bool = False
    is_drawn: bool = True
    uses_kernels: bool = False

    @property
    def protects_primaries(self) -> bool:
        """Say whether what is removed must be earned, since the cut was not the user's choice."""
        rule = self.rule
        return self.protect and isinstance(rule, Cuts) and rule.is_picked and not rule.rejects_fast

    def given_slopes(self, geometry: Geometry) -> list[float]:
        """Return the outermost values of p at which the user's own cuts lie."""
        rule = self.rule
        if not isinstance(rule, Cuts) or rule.are_shares:
            return []
        slopes = [float(rule.low.values.min())] if rule.low else []
        if rule.high and rule.by_velocity:
            slope = abs(geometry.curve.x0_distance) / float(rule.high.values.min())
            return [slope] if geometry.curve.family.even else [-slope, slope]
        return [*slopes, float(rule.high.values.max())] if rule.high else slopes

    def reject(
        self,
        panel: ndarray,
        solved: Geometry,
        traces: Traces | None,
        lags: Lags | None = None,
        is_flattened: bool = False,
    ) -> RejectedPart:
        """Return the part of a panel that lies in the rejected zone.

        Parameters
        ----------
        panel : ndarray, shape (basis, rows, ntau)
            The Radon model of the gather.
        solved : Geometry
            The geometry of the panel.
        traces : Traces or None
            The conditioned gather. Without it nothing is picked or protected.
        lags : Lags, optional
            The residual moveout of the nearest multiples, which helps to pick a cut.
        is_flattened : bool
            Whether our own NMO has been applied.

        Returns
        -------
        RejectedPart
            That part, with the zone's weights and its cut.
        """
        rule = self.rule
        if isinstance(rule, Mask) and rule.is_spectral:
            weights = rule.weights[nearest_rows(rule.geometry, solved)]
            return RejectedPart(filtered_rows(panel, weights, solved), weights)
        if isinstance(rule, Mask):
            weights = _moved(rule.weights, rule.geometry, solved)
            return RejectedPart(np.multiply(panel, weights, dtype=np.float32), weights)
        p = solved.row_slownesses if rule.by_velocity else solved.row_slopes
        low, high = _bounds(rule, solved)
        earned, found = np.ones((1, 1), np.float32), 1.0
        if rule.is_picked:
            assert traces is not None
            planes = panel.reshape(-1, solved.p.n, panel.shape[2])
            primaries, high, near_flat = picked_cut(
                planes, solved, traces.period, lags, is_flattened, self.is_linear
            )
            if self.protects_primaries and len(traces.order) > _FOLD.zero_at:
                earned = primary_spread_weights(
                    planes, solved, traces.period, primaries, self.is_linear
                )
                earned = np.maximum(np.tile(earned, (solved.rows // solved.p.n, 1)), p < low)
            if self.protects_primaries and not is_flattened:
                found = float(ramp(near_flat, *(_FOUND_IF_SMEARED if self.is_linear else _FOUND)))
                found = found * (1 - raw_likelihood(traces, solved))
                earned = earned * np.float32(found)
        beyond = _beyond(p, low, high, solved, rule.is_picked) * earned
        if rule.rejects_fast:
            beyond = 1 - beyond
        rejected = self._of_cuts(panel, beyond, (low, high), solved, traces)
        return rejected._replace(cut=high, found=found)

    def _of_cuts(
        self,
        panel: ndarray,
        beyond: ndarray,
        bounds: tuple[ndarray, ndarray],
        solved: Geometry,
        traces: Traces | None,
    ) -> RejectedPart:
        """Return what lies `beyond` the low and the high cut, less what is protected."""
        rule, (low, high) = self.rule, bounds
        assert isinstance(rule, Cuts)
        if self.protect and traces is not None:
            beyond = beyond * np.float32(ramp(len(traces.order), *_FOLD))
        if not self.protect or traces is None or not beyond.any():
            return RejectedPart(panel * beyond, np.broadcast_to(beyond, panel.shape[1:]))
        some = np.flatnonzero(beyond.any(axis=1))
        rows = slice(int(some[0]), int(some[-1]) + 1)
        p = solved.row_slownesses if rule.by_velocity else solved.row_slopes
        kept = _nearest_kept(p, low, high, rule.rejects_fast or not solved.curve.family.invariant)
        periods = longest_periods(solved, traces.aperture, p, kept, rows)
        return self._protected(panel, beyond, rows, periods, traces.period)

    def _protected(
        self, panel: ndarray, beyond: ndarray, rows: slice, longest: ndarray, period: float
    ) -> RejectedPart:
        """Return what is rejected of the `rows` beyond the cuts: no period over the `longest`.

        A linear method filters the panel. The others weigh its events by their dominant period.
        """
        weights, rejected = np.zeros(panel.shape[1:], np.float32), np.zeros(panel.shape, np.float32)
        if self.is_drawn or not self.is_linear:
            weights[rows] = beyond[rows] * share_rejected(longest, panel.shape[2], period)
        if self.is_linear:
            rejected[0, rows] = low_cut(panel[0, rows] * beyond[rows], longest, self.uses_kernels)
        else:
            rejected[:, rows] = panel[:, rows] * weights[rows]
        return RejectedPart(rejected, weights)

    def from_start(self, noise: ndarray, time: Axis) -> ndarray:
        """Fade the noise in below the start time.

        Parameters
        ----------
        noise : ndarray, shape (nx, nt)
            The predicted noise.
        time : Axis
            The time axis of the gather.

        Returns
        -------
        ndarray, shape (nx, nt)
            The noise, with zeros above `start`.
        """
        return noise if self.start <= time.o else noise * self._after_start(time.values, time)

    def as_mask(self, weights: ndarray, solved: Geometry, user_geometry: Geometry) -> ndarray:
        """Return the zone in the form that mask= takes.

        Parameters
        ----------
        weights : ndarray, shape (rows, ntau)
            The zone's weights on the gather's own axes.
        solved : Geometry
            The gather's own axes.
        user_geometry : Geometry
            The line's axes.

        Returns
        -------
        ndarray, shape (rows, ntau)
            The weights on the line's axes, with the start time in them.
        """
        if isinstance(self.rule, Mask) and self.rule.is_spectral:
            return self.rule.weights
        weights = _moved(weights, solved, user_geometry)
        if self.start <= user_geometry.time.o:
            return weights
        earliest = user_geometry.arrival(
            user_geometry.tau.values, user_geometry.moveouts.min(axis=1, keepdims=True)
        )
        return weights * self._after_start(earliest, user_geometry.time)

    def _after_start(self, times: ndarray, time: Axis) -> ndarray:
        rising = ramp(times - self.start, 0, _START_SAMPLES * time.d)
        return (np.sin(rising * np.pi / 2) ** 2).astype(np.float32)


def start_under(floor: float | None, time: Axis, seconds_per_unit: float) -> float:
    """Return the default of tstart=, if the sea floor's time is given."""
    if floor is None:
        return -np.inf
    return 2 * floor - _ABOVE_MULTIPLE / seconds_per_unit - _START_SAMPLES * time.d


def _bounds(rule: Cuts, solved: Geometry) -> tuple[ndarray, ndarray]:
    """Return the low and the high cut as they were given, which broadcast to (rows, ntau)."""
    # The cuts' times are intercepts at the user's origin.
    tau = solved.tau.values
    if any(cut and len(cut.knots) > 1 for cut in (rule.low, rule.high)):
        tau = tau - solved.row_delays
    high = _cut_at(rule.high, tau, np.inf)
    return _cut_at(rule.low, tau, -np.inf), 1 / high if rule.by_velocity else high


def _cut_at(cut: Function | None, tau: ndarray, if_none: float) -> ndarray:
    """Return a cut at these intercepts, or as one value if it is constant."""
    if cut is None:
        return np.array([if_none])
    return cut.at(tau) if len(cut.knots) > 1 else cut.values[None]


def _beyond(p: ndarray, low: ndarray, high: ndarray, solved: Geometry, is_soft: bool) -> ndarray:
    """Return 1 outside low..high. A soft high cut shares the row that it crosses."""
    slack = _ROUNDING * abs(p).max() / solved.p.n
    above = p > high + slack
    if is_soft:
        above = ramp(np.subtract(p, high, dtype=np.float32), 0, float(abs(solved.p.d)))
    return np.maximum(above, p < low - slack).astype(np.float32)


def _nearest_kept(p: ndarray, low: ndarray, high: ndarray, is_at_cut: bool) -> ndarray:
    """Return the p that each curve must be told from: flat, or the kept curve nearest it."""
    if is_at_cut:
        return np.where(abs(p - low) < abs(p - high), low, high)
    return np.clip(0, low, np.maximum(low, high))


def nearest_rows(source: Geometry, target: Geometry) -> ndarray:
    """Return, for each row of the target's panel, the nearest row of the source's."""

    def nearest(given: ndarray, wanted: ndarray) -> ndarray:
        return np.asarray(abs(given - wanted[:, None]).argmin(axis=1))

    along = nearest(source.slopes, target.slopes)
    if not (source.third and target.third):
        return along
    return (nearest(source.third.values, target.third.values)[:, None] * source.p.n + along).ravel()


def _moved(weights: ndarray, source: Geometry, target: Geometry) -> ndarray:
    """Return weights on other axes, from the nearest row and sample. The ends are continued."""
    if source is target:
        return weights
    rows = nearest_rows(source, target)
    delays = np.rint((target.row_delays - source.row_delays[rows]) / source.time.d).astype(np.intp)
    index = np.arange(target.tau.n) + (source.lead - target.lead - delays)
    return weights[rows[:, None], np.clip(index, 0, source.tau.n - 1)]
