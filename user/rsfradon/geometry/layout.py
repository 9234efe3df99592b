"""The geometry of one gather."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from .axis import Axis
from .curve import Curve


@dataclass(frozen=True, eq=False)
class Geometry:
    """All that defines the operator of a gather.

    The panel's tau axis reaches `lead` samples before the record and `trail` after it.
    On a time-invariant curve, tau is measured where g equals `g_origin`.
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

    @property
    def tau(self) -> Axis:
        time = self.time
        return Axis(time.n + self.lead + self.trail, time.o - self.lead * time.d, time.d)

    def covering(self) -> "Geometry":
        """With a tau axis that holds every curve which meets the record.

        Tau moves to the spread's nearest point, so a distant origin costs nothing.
        """
        time = self.time
        if not self.curve.family.invariant:
            earliest = np.sqrt(max(max(time.o, 0) ** 2 - self.moveouts.max(), 0))
            return replace(self, lead=int(max(time.o - earliest, 0) / time.d), trail=0)
        g = self.curve.g(self.offsets)
        moved = replace(self, g_origin=float(np.clip(self.g_origin, g.min(), g.max())))
        least, most = moved.shift_range
        return replace(moved, lead=int(np.ceil(most / time.d)), trail=int(np.ceil(-least / time.d)))

    def windowed(self, time: Axis) -> "Geometry":
        """The same curves and reach of tau, for a record sampled otherwise."""
        lead, trail = (int(np.ceil(n * self.time.d / time.d)) for n in (self.lead, self.trail))
        return replace(self, time=time, lead=lead, trail=trail)

    @cached_property
    def moveouts(self) -> ndarray:
        """(np, nx): t - tau on a time-invariant curve, and t^2 - tau^2 on the others."""
        p = self.p.values[:, None]
        if self.curve.family.invariant:
            return p * self.g
        return self.curve.shape(self.offsets, p) ** 2

    def arrival(self, tau: ndarray, moveout: ndarray) -> ndarray:
        return tau + moveout if self.curve.family.invariant else np.sqrt(tau**2 + moveout)

    def intercept(self, t: ndarray, moveout: ndarray) -> ndarray:
        """The inverse of `arrival`; negative where no curve of this moveout comes as early."""
        if self.curve.family.invariant:
            return t - moveout
        square = t * abs(t) - moveout
        return np.sign(square) * np.sqrt(abs(square))

    @property
    def in_frequency(self) -> bool:
        """Whether the operator is a matrix at each frequency."""
        return self.curve.family.invariant and not self.linear

    @cached_property
    def p_width(self) -> float:
        """Steps of p that bend a curve by one second across the gather."""
        if self.curve.family.invariant:
            return 1 / max(float(np.ptp(self.g)) * abs(self.p.d), 1e-30)
        middle = self.p.o + self.p.d * (self.p.n / 2 + np.array([[-0.5], [0.5]]))
        h = self.curve.shape(self.offsets, middle)
        times = np.hypot(self.time.o + self.time.d * self.time.n / 2, h)
        return 1 / max(float(np.ptp(times[1] - times[0])), 1e-30)

    @cached_property
    def g(self) -> ndarray:
        return self.curve.g(self.offsets) - self.g_origin

    @cached_property
    def g_step(self) -> ndarray:
        """Guitton's (10) per unit p; zero, which cuts nothing, without antialiasing."""
        return self.curve.g_step(self.offsets) if self.antialias else np.zeros(len(self.offsets))

    @cached_property
    def shift_range(self) -> tuple[float, float]:
        """The earliest and the latest shift in seconds, zero included."""
        if not self.curve.family.invariant:
            return 0.0, 0.0
        ends = [self.p.o, self.p.o + self.p.d * (self.p.n - 1)]
        shifts = np.outer([self.g.min(), self.g.max()], ends)
        return float(min(shifts.min(), 0)), float(max(shifts.max(), 0))

    @property
    def shift_span(self) -> float:
        return self.shift_range[1] - self.shift_range[0]
