"""The rejected zone: weights on a panel, where 1 is noise."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..geometry import Axis, Geometry
from ..methods.traces import Traces
from .dispersion import SpectralMask
from .picking import picked_cut
from .protection import longest_periods, low_cut, share_rejected


@dataclass(frozen=True, eq=False)
class Cut:
    """Rejects p beyond `values`, which are given at the intercepts `times`.

    With `by_velocity` they are velocities, and what is slower in either direction is rejected.
    """

    times: ndarray
    values: ndarray
    by_velocity: bool = False

    def at(self, tau: ndarray, geometry: Geometry) -> ndarray:
        """As a value of p."""
        values = (
            np.interp(tau, self.times, self.values) if len(self.times) > 1 else self.values[None]
        )
        if not self.by_velocity:
            return values
        return (abs(geometry.curve.x0_distance) if geometry.curve.family.invariant else 1) / values


# A mask is (rows, ntau), and None is a cut that is to be picked.
Rule = Cut | SpectralMask | ndarray | None


@dataclass(frozen=True, eq=False)
class Zone:
    """One gather's, on the user's axes `shown`.

    The panel may have been solved for on other tau axes, which `Geometry.covering` gives.
    """

    shown: Geometry
    rule: Rule
    protect: bool
    # Whether the weights will be looked at, and whether kernels may be used.
    is_wanted: bool = True
    compiled: bool = False

    def reject(
        self, panel: ndarray, solved: Geometry, traces: Traces | None
    ) -> tuple[ndarray, ndarray]:
        """The rejected part of a panel (k, rows, ntau), and the weights at the dominant period.

        Without `traces` nothing is picked or protected.
        """
        rule, slopes = self.rule, solved.row_slopes
        if isinstance(rule, SpectralMask):
            return rule.applied(panel, solved), rule.weights
        if isinstance(rule, ndarray):
            weights = _moved(rule, self.shown, solved)
            return np.multiply(panel, weights, dtype=np.float32), weights
        if rule is None:
            assert traces is not None
            planes = panel.reshape(-1, solved.p.n, panel.shape[2]) / traces.peak
            cut = picked_cut(np.linalg.norm(planes, axis=0), solved, traces.period)
        else:
            tau = solved.tau.values
            if len(rule.times) > 1:
                tau = tau - (solved.row_delays - self.shown.row_delays)
            cut, slopes = rule.at(tau, solved), abs(slopes) if rule.by_velocity else slopes
        # The slack keeps a p that equals the cut, whatever the rounding of the axis.
        step = (
            abs(np.diff(solved.slopes)).min()
            if solved.by_velocity and solved.p.n > 1
            else abs(solved.p.d)
        )
        beyond = slopes > cut + 1e-4 * min(step, abs(slopes).max())
        if not self.protect or traces is None or not len(traces.order) or not beyond.any():
            return panel * beyond, np.broadcast_to(beyond, panel.shape[1:])
        some = np.flatnonzero(beyond.any(axis=1))
        rows = slice(int(some[0]), int(some[-1]) + 1)
        periods = longest_periods(solved, traces.live, slopes, cut, rows, self.compiled)
        weights, rejected = np.zeros(panel.shape[1:], np.float32), np.zeros(panel.shape, np.float32)
        if self.is_wanted or not traces.treatment.linear:
            weights[rows] = beyond[rows] * share_rejected(periods, panel, traces.period)
        if traces.treatment.linear:
            # Frequency by frequency, which needs no look at the samples.
            part = panel[0, rows] if beyond[rows].all() else panel[0, rows] * beyond[rows]
            low_cut(part, periods, self.compiled, rejected[0, rows])
        else:
            rejected[:, rows] = panel[:, rows] * weights[rows]
        return rejected, weights

    def on_shown_axes(self, weights: ndarray, solved: Geometry) -> ndarray:
        return (
            weights if isinstance(self.rule, SpectralMask) else _moved(weights, solved, self.shown)
        )


def from_time(noise: ndarray, time: Axis, start: float) -> ndarray:
    """Nothing above `start`, and a ramp of ten samples below it."""
    if start <= time.o:
        return noise
    ramp = np.clip((time.values - start) / (10 * time.d), 0, 1)
    return noise * (np.sin(ramp * np.pi / 2) ** 2).astype(np.float32)


def _moved(weights: ndarray, source: Geometry, target: Geometry) -> ndarray:
    """From one tau axis to another, to the nearest sample. The ends are continued."""
    if source is target:
        return weights
    delays = np.rint((target.row_delays - source.row_delays) / source.time.d).astype(np.intp)
    index = np.arange(target.tau.n) + (source.lead - target.lead - delays)
    return np.take_along_axis(weights, np.clip(index, 0, source.tau.n - 1), axis=1)
