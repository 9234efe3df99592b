"""Axes, curves, and the geometry of one gather."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray


@dataclass(frozen=True)
class Axis:
    """n samples from origin o at step d."""

    n: int
    o: float = 0.0
    d: float = 1.0

    @property
    def values(self) -> ndarray:
        return self.o + self.d * np.arange(self.n)


@dataclass(frozen=True)
class Family:
    """A kind of curve, by its shape h(x, p, scale) and the derivative dh/dx.

    Time-invariant curves are t = tau + p h(x) / h(x0), and ignore p in h. The
    others are t^2 = tau^2 + h(x, p)^2. `scale` is Foster's depth or the velocity.
    """

    shape: Callable[[ndarray, ndarray, float], ndarray]
    slope: Callable[[ndarray, ndarray, float], ndarray]
    even: bool
    invariant: bool = True


FAMILIES = {
    "linear": Family(lambda x, p, s: x, lambda x, p, s: 1 + 0 * x, even=False),
    "parabolic": Family(lambda x, p, s: x * x, lambda x, p, s: 2 * x, even=True),
    "abs": Family(lambda x, p, s: abs(x), lambda x, p, s: 1 + 0 * x, even=True),
    "foster": Family(
        lambda x, p, s: x * x / (np.hypot(x, s) + s), lambda x, p, s: x / np.hypot(x, s), even=True
    ),
    "hyperbolic": Family(
        lambda x, p, s: p * x, lambda x, p, s: p + 0 * x, even=True, invariant=False
    ),
    "diffraction": Family(
        lambda x, p, s: 2 * (x - p) / s, lambda x, p, s: 2 / s + 0 * (x - p), False, invariant=False
    ),
}


@dataclass(frozen=True)
class Curve:
    name: str = "linear"
    x0: float = 1.0
    scale: float = 0.0

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    def g(self, x: ndarray) -> ndarray:
        """Moveout per unit p of a time-invariant curve; g(x0) = 1."""
        return self.family.shape(x, x, self.scale) / self._at_x0()

    def g_step(self, x: ndarray) -> ndarray:
        """How much g changes from each trace to its neighbour."""
        return abs(self.family.slope(x, x, self.scale) / self._at_x0()) * self.spacing(x)

    def fold(self, x: ndarray) -> ndarray:
        """Offsets as the curve sees them: an even curve ignores their sign."""
        return abs(x) if self.family.even else x

    def spacing(self, x: ndarray) -> ndarray:
        """Local distance between distinct offsets, for any order and any repeats."""
        folded = self.fold(x)
        order = np.argsort(folded)
        ordered = folded[order]
        distinct = np.append(True, np.diff(ordered) > 1e-6 * np.ptp(ordered))
        spacing = np.zeros(len(x))
        if distinct.sum() > 1:
            spacing[order] = np.gradient(ordered[distinct])[np.cumsum(distinct) - 1]
        return spacing

    def _at_x0(self) -> ndarray:
        x0 = np.array(self.x0)
        return self.family.shape(x0, x0, self.scale)


@dataclass(frozen=True, eq=False)
class Geometry:
    """All that defines the operator of a gather."""

    time: Axis
    p: Axis
    curve: Curve
    offsets: ndarray
    antialias: bool = False
    fmin: float = 0.0
    fmax: float = np.inf
    linear: bool = False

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
        h = self.curve.family.shape(self.offsets, middle, self.curve.scale)
        times = np.hypot(self.time.o + self.time.d * self.time.n / 2, h)
        return 1 / max(float(np.ptp(times[1] - times[0])), 1e-30)

    @cached_property
    def g(self) -> ndarray:
        return self.curve.g(self.offsets)

    @cached_property
    def g_step(self) -> ndarray:
        """Guitton's (10) per unit p; zero, which cuts nothing, without antialiasing."""
        return self.curve.g_step(self.offsets) if self.antialias else np.zeros(len(self.offsets))

    @cached_property
    def shift_span(self) -> float:
        """Seconds from the earliest to the latest shift, zero included."""
        if not self.curve.family.invariant:
            return 0.0
        ends = [self.p.o, self.p.o + self.p.d * (self.p.n - 1)]
        shifts = np.outer([self.g.min(), self.g.max()], ends)
        return float(max(shifts.max(), 0) - min(shifts.min(), 0))
