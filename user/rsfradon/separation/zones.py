"""The rejected zone: weights on a panel, where 1 is noise."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..geometry import Axis, Geometry
from ..methods.traces import Traces
from .picking import picked_cut
from .protection import longest_periods, low_cut, share_rejected


@dataclass(frozen=True, eq=False)
class Cut:
    """Rejects p beyond `values`, which are given at the intercepts `times`."""

    times: ndarray
    values: ndarray

    def at(self, tau: ndarray) -> ndarray:
        if len(self.values) == 1:
            return self.values[0] * np.ones((1, 1))
        return np.interp(tau, self.times, self.values)

    def beyond(self, tau: Axis, p: Axis) -> ndarray:
        """(np, ntau)."""
        return np.broadcast_to(_beyond(p, self.at(tau.values)), (p.n, tau.n))


@dataclass(frozen=True, eq=False)
class Zone:
    """One gather's, on the user's axes `shown`: a cut, a mask (np, ntau), or None to pick one.

    The panel may have been solved for on other tau axes, which `Geometry.covering` gives.
    """

    shown: Geometry
    rule: Cut | ndarray | None
    protect: bool

    def reject(self, panel: ndarray, traces: Traces) -> tuple[ndarray, ndarray]:
        """The rejected part of a panel (k, np, ntau), and the weights at the dominant period."""
        solved = traces.geometry
        if isinstance(self.rule, ndarray):
            weights = _moved(self.rule, self.shown, solved)
            return np.multiply(panel, weights, dtype=np.float32), weights
        if self.rule is None:
            cut = picked_cut(np.linalg.norm(panel / traces.peak, axis=0), solved, traces.period)
        else:
            delays = solved.p.values[:, None] * (solved.g_origin - self.shown.g_origin)
            cut = self.rule.at(solved.tau.values - delays)
        beyond = np.broadcast_to(_beyond(solved.p, cut), panel.shape[1:])
        if not self.protect or not len(traces.order):
            return panel * beyond, beyond
        periods = longest_periods(solved, traces.live, cut)
        weights = beyond * share_rejected(periods, panel, traces.period)
        if traces.treatment.linear:
            # Frequency by frequency, which needs no look at the samples.
            return low_cut(panel * beyond, periods), weights
        return panel * weights, weights

    def on_shown_axes(self, weights: ndarray, solved: Geometry) -> ndarray:
        return _moved(weights, solved, self.shown)


def from_time(noise: ndarray, time: Axis, start: float) -> ndarray:
    """Nothing above `start`, and a ramp of ten samples below it."""
    ramp = np.clip((time.values - start) / (10 * time.d), 0, 1)
    return noise if start <= time.o else noise * (np.sin(ramp * np.pi / 2) ** 2).astype(np.float32)


def _beyond(p: Axis, cut: ndarray) -> ndarray:
    # The slack keeps a p that equals the cut, whatever the rounding of the axis.
    return p.values[:, None] > cut + 1e-4 * abs(p.d)


def _moved(weights: ndarray, source: Geometry, target: Geometry) -> ndarray:
    """From one tau axis to another, to the nearest sample. The ends are continued."""
    delays = np.rint(source.p.values * (target.g_origin - source.g_origin) / source.time.d)
    index = np.arange(target.tau.n) + (source.lead - target.lead - delays[:, None].astype(np.intp))
    return np.take_along_axis(weights, np.clip(index, 0, source.tau.n - 1), axis=1)
