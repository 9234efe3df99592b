"""The geometry of one gather."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from .axis import Axis
from .curve import Curve

# Interval, in samples of tau, at which the protection is computed. A tau axis starts a multiple of
# this before the record, so that those samples do not move with the p axis.
TAU_STEP = 8
# Traces are scattered if their distinct values of y number over this share of them.
_SCATTERED = 0.25


@dataclass(frozen=True, eq=False)
class Crossline:
    """A 3-D gather has a second offset, with each trace's y, its curve, and the axis of py."""

    y: ndarray
    curve: Curve
    p: Axis
    g_origin: float = 0.0


@dataclass(frozen=True, eq=False)
class Geometry:
    """A geometry holds all that defines the operator of a gather.

    A panel has a row for each curve: `p` runs fastest, then py or the apex position.
    With `by_velocity`, the values of `p` are velocities. The panel's tau axis reaches `lead`
    samples before the record and `trail` after it. On a time-invariant curve, tau is
    measured where g equals `g_origin`.
    """

    time: Axis
    p: Axis
    curve: Curve
    offsets: ndarray
    antialias: bool = False
    fmin: float = 0.0
    fmax: float = np.inf
    linear: bool = False
    g_origin: float = 0.0
    lead: int = 0
    trail: int = 0
    crossline: Crossline | None = None
    apexes: Axis | None = None
    by_velocity: bool = False

    @property
    def tau(self) -> Axis:
        time = self.time
        return Axis(time.n + self.lead + self.trail, time.o - self.lead * time.d, time.d)

    @cached_property
    def key(self) -> Hashable:
        """Return what differs between the gathers of a line. Equal keys can share an operator."""
        other = self.crossline and (self.crossline.y.tobytes(), self.crossline.p)
        axes = (
            self.curve,
            self.fmax,
            self.time,
            self.p,
            self.apexes,
            self.lead,
            self.trail,
            self.g_origin,
        )
        return self.offsets.tobytes(), axes, other

    @property
    def third(self) -> Axis | None:
        """Return the panel's axis 3, if the curves have one."""
        return self.crossline.p if self.crossline else self.apexes

    @property
    def rows(self) -> int:
        return self.p.n * (self.third.n if self.third else 1)

    @property
    def in_frequency(self) -> bool:
        """Say whether the operator is a matrix at each frequency."""
        return self.curve.family.invariant and not self.linear

    @property
    def is_plain(self) -> bool:
        """Say whether the matrix at each frequency holds the powers of one number a trace."""
        return self.in_frequency and not (self.third or self.by_velocity)

    @property
    def is_dense(self) -> bool:
        """Say whether the matrix at each frequency has no pattern, as on a velocity axis."""
        return self.in_frequency and self.by_velocity

    @cached_property
    def distances(self) -> ndarray:
        """Return the distance of each trace from the source."""
        return np.hypot(self.offsets, self.crossline.y if self.crossline else 0)

    @cached_property
    def slopes(self) -> ndarray:
        """Return the p of each value on axis 2."""
        if not self.by_velocity:
            return self.p.values
        return (self.curve.x0_distance if self.curve.family.invariant else 1) / self.p.values

    @cached_property
    def row_slopes(self) -> ndarray:
        """Return the p of each row, (rows, 1), for a cut to compare with.

        In 3-D it is the length of (p, py).
        """
        if self.crossline:
            return np.hypot(self.slopes, self.crossline.p.values[:, None]).reshape(-1, 1)
        return np.tile(self.slopes, self.rows // self.p.n)[:, None]

    @cached_property
    def row_slownesses(self) -> ndarray:
        """Return the slowness of each row's curve, (rows, 1), whatever x0 and y0 are."""
        if not self.curve.family.invariant:
            return abs(self.row_slopes)
        along = self.slopes / self.curve.x0_distance
        if other := self.crossline:
            return np.hypot(along, other.p.values[:, None] / other.curve.x0).reshape(-1, 1)
        return np.tile(abs(along), self.rows // self.p.n)[:, None]

    @cached_property
    def row_shares(self) -> ndarray:
        """Return the stretch of p that each row stands for, as a share of the longest."""
        if not self.by_velocity or self.p.n == 1:
            return np.ones(self.rows)
        stretches = abs(np.gradient(self.slopes))
        return np.resize(stretches / stretches.max(), self.rows)

    @cached_property
    def row_delays(self) -> ndarray:
        """Return how much later tau is than it would be at the curve's own origin, (rows, 1)."""
        delays = np.tile(self.slopes * self.g_origin, (self.rows // self.p.n, 1))
        if self.crossline:
            delays += self.crossline.p.values[:, None] * self.crossline.g_origin
        return delays.reshape(-1, 1)

    def parts(self) -> list["Geometry"]:
        """Return the 2-D geometries that make it up: x and y, or one for each apex, or itself."""
        if other := self.crossline:
            along = replace(self, crossline=None)
            across = replace(along, p=other.p, curve=other.curve, offsets=other.y)
            return [along, replace(across, g_origin=other.g_origin)]
        if self.apexes:
            return [
                replace(self, apexes=None, offsets=self.offsets - a) for a in self.apexes.values
            ]
        return [self]

    def covering(self) -> "Geometry":
        """Return it with a tau axis that holds every curve which meets the record.

        Tau moves to the spread's nearest point, so a distant origin costs nothing.
        """
        time, moved = self.time, self
        if not self.curve.family.invariant:
            earliest = np.sqrt(max(max(time.o, 0) ** 2 - self.moveouts.max(), 0))
            return replace(self, lead=int(max(time.o - earliest, 0) / time.d), trail=0)
        if not self.apexes:
            origins = [
                one.g_origin + float(np.clip(0, one.g.min(), one.g.max())) for one in self.parts()
            ]
            other = self.crossline and replace(self.crossline, g_origin=origins[1])
            moved = replace(self, g_origin=origins[0], crossline=other)
        least, most = moved.shift_range
        lead = TAU_STEP * int(np.ceil(most / time.d / TAU_STEP))
        return replace(moved, lead=lead, trail=int(np.ceil(-least / time.d)))

    def padded(self) -> "Geometry":
        """Return it with a tau axis that holds every curve which meets the record.

        Unlike `covering`, this measures tau where the user does.
        """
        if not self.curve.family.invariant:
            return self.covering()
        least, most = np.array(self.shift_range) / self.time.d
        return replace(self, lead=int(np.ceil(most)), trail=int(np.ceil(-least)))

    def of_traces(self, chosen: ndarray) -> "Geometry":
        """Return the same curves and axes for some of the traces.

        Parameters
        ----------
        chosen : ndarray of int
            The indices of the traces.

        Returns
        -------
        Geometry
            The geometry of those traces.
        """
        other = self.crossline and replace(self.crossline, y=self.crossline.y[chosen])
        return replace(self, offsets=self.offsets[chosen], crossline=other)

    def on_traces_of(self, other: "Geometry") -> "Geometry":
        """Return the same curves and axes for the traces of another geometry."""
        across = self.crossline
        if across and other.crossline:
            across = replace(across, y=other.crossline.y)
        return replace(self, offsets=other.offsets, crossline=across)

    def joined(self, others: Sequence["Geometry"]) -> "Geometry":
        """Return the same curves and axes, with the traces of other geometries after its own."""
        every, across = (self, *others), self.crossline
        if across:
            across = replace(
                across, y=np.hstack([one.crossline.y for one in every if one.crossline])
            )
        return replace(self, offsets=np.hstack([one.offsets for one in every]), crossline=across)

    def on_spread_of(self, chosen: ndarray) -> "Geometry":
        """Return the geometry with all traces clipped to the range of offsets of some.

        Parameters
        ----------
        chosen : ndarray of int
            The indices of the traces that define the spread.

        Returns
        -------
        Geometry
            The geometry, with as many traces as before.
        """

        def confined(places: ndarray, folded: ndarray) -> ndarray:
            first, last = chosen[folded[chosen].argmin()], chosen[folded[chosen].argmax()]
            places = np.where(folded < folded[first], places[first], places)
            return np.where(folded > folded[last], places[last], places)

        x, across = self.offsets, self.crossline
        if across:
            across = replace(across, y=confined(across.y, across.y))
        folded = x if self.third else self.curve.fold(x)
        return replace(self, offsets=confined(x, folded), crossline=across)

    def windowed(self, time: Axis) -> "Geometry":
        """Return the same curves and reach of tau, for a record that is sampled otherwise."""
        lead, trail = (int(np.ceil(n * self.time.d / time.d)) for n in (self.lead, self.trail))
        return replace(self, time=time, lead=lead, trail=trail)

    @cached_property
    def moveouts(self) -> ndarray:
        """The moveouts, (rows, nx), are t - tau, or t^2 - tau^2 on a time-variant curve."""
        if self.third:
            parts = [part.moveouts for part in self.parts()]
            joined = parts[0] + parts[1][:, None] if self.crossline else np.stack(parts)
            return joined.reshape(self.rows, -1)
        p = self.slopes[:, None]
        return p * self.g if self.curve.family.invariant else self.curve.shape(self.offsets, p) ** 2

    @property
    def steps(self) -> ndarray:
        """Return the change of t to the next trace, (rows, nx).

        On a time-variant curve it is multiplied by t. Without antialiasing it is zero, which cuts
        nothing.
        """
        if self.third:
            parts = [part.steps for part in self.parts()]
            joined = np.maximum(parts[0], parts[1][:, None]) if self.crossline else np.stack(parts)
            return joined.reshape(self.rows, -1)
        curve, x, p = self.curve, self.offsets, self.slopes[:, None]
        if curve.family.invariant:
            return abs(p) * self.g_step
        return abs(curve.shape(x, p) * curve.slope(x, p)) * curve.spacing(x) * self.antialias

    def arrival(self, tau: ndarray, moveout: ndarray) -> ndarray:
        """Return the time at which a curve meets a trace.

        Parameters
        ----------
        tau : ndarray
            Intercept times.
        moveout : ndarray
            Entries of `moveouts`, which broadcast against `tau`.

        Returns
        -------
        ndarray
            tau + moveout, or on a time-variant curve the root of the sum of their squares.
        """
        return tau + moveout if self.curve.family.invariant else np.sqrt(tau**2 + moveout)

    def intercept(self, t: ndarray, moveout: ndarray) -> ndarray:
        """Return the intercept time of the curve that meets a trace at a given time.

        Parameters
        ----------
        t : ndarray
            Arrival times.
        moveout : ndarray
            Entries of `moveouts`, which broadcast against `t`.

        Returns
        -------
        ndarray
            The inverse of `arrival`. It is negative where no curve arrives so early.
        """
        if self.curve.family.invariant:
            return t - moveout
        square = t * abs(t) - moveout
        return np.sign(square) * np.sqrt(abs(square))

    @cached_property
    def p_width(self) -> float:
        """Return the number of steps of p that bend a curve by one second across the gather."""
        if self.is_plain:
            return 1 / max(float(np.ptp(self.g)) * abs(self.p.d), TINY)
        return self._width(1) if self.p.n > 1 else 1e30

    @cached_property
    def third_width(self) -> float:
        """Return the number of steps on the panel's axis 3 that bend a curve by one second."""
        return self._width(self.p.n) if self.third and self.third.n > 1 else 1e30

    @cached_property
    def trace_order(self) -> ndarray:
        """Return the traces in an order in which each lies beside the next."""
        x = self.offsets if self.third else self.curve.fold(self.offsets)
        if not self.crossline:
            return np.argsort(x, kind="stable")
        # Back and forth along the lines of y, or along strips where the traces are scattered.
        lines, strip = np.unique(self.crossline.y, return_inverse=True)
        if len(lines) > _SCATTERED * len(x):
            strip = np.argsort(np.argsort(self.crossline.y)) // int(np.ceil(np.sqrt(len(x))))
        return np.lexsort((np.where(strip % 2, -x, x), strip))

    @cached_property
    def g(self) -> ndarray:
        return self.curve.g(self.offsets) - self.g_origin

    @cached_property
    def g_step(self) -> ndarray:
        """Return the step of Guitton's (10) per unit p.

        Without antialiasing it is zero, which cuts nothing.
        """
        return self.curve.g_step(self.offsets) if self.antialias else np.zeros(len(self.offsets))

    @cached_property
    def shift_range(self) -> tuple[float, float]:
        """Return the earliest and the latest shift in seconds, zero included."""
        if not self.curve.family.invariant:
            return 0.0, 0.0
        if self.third:
            ranges = np.array([part.shift_range for part in self.parts()])
            least, most = ranges.sum(axis=0) if self.crossline else (ranges.min(), ranges.max())
            return float(least), float(most)
        p = self.p
        ends = self.slopes if self.by_velocity else [p.o, p.o + p.d * (p.n - 1)]
        shifts = np.outer([self.g.min(), self.g.max()], ends)
        return float(min(shifts.min(), 0)), float(max(shifts.max(), 0))

    @property
    def shift_span(self) -> float:
        return self.shift_range[1] - self.shift_range[0]

    def _width(self, stride: int) -> float:
        """Return how many steps of `stride` rows bend a curve by one second across the gather.

        It is measured in the middle of the panel and of the record.
        """
        planes = self.rows // self.p.n
        row = planes // 2 * self.p.n + self.p.n // 2
        middle = np.array(self.time.o + self.time.d * self.time.n / 2)
        times = self.arrival(middle, self.moveouts[[row - stride, row]])
        return 1 / max(float(np.ptp(times[1] - times[0])), TINY)
