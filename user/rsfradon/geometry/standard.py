"""The curves that come with the package."""

import numpy as np
from numpy import ndarray

from .axis import Axis
from .family import Family


class Linear(Family):
    even = False
    negative_share = 1.0
    plain_label: tuple[str, str] | None = ("Slowness", "{time}/{offset}")
    has_velocity = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return 1 + 0 * x


class Absolute(Linear):
    even = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return abs(x)


class Table(Linear):
    """The curve is a line in the user's own g, which is handed over as the offsets."""

    plain_label = None
    has_velocity = False


class Parabolic(Family):
    follows_nmo = True
    plain_label = ("Curvature", "{time}/{offset}^2")

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return x * x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return 2 * x


class Foster(Family):
    """Foster and Mosher's curve is sqrt(x^2 + depth^2) - depth."""

    follows_nmo = True
    scale_parameter = "depth"

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return x * x / (np.hypot(x, scale) + scale)

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return x / np.hypot(x, scale)


class Hyperbolic(Family):
    """The curve is t^2 = tau^2 + (p x)^2, where p is slowness."""

    invariant = False
    plain_label = Linear.plain_label
    has_velocity = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return p * x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return p + 0 * x

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        end = max(time.o, 0) + time.n * time.d
        return 0.0, end / (g.max() or 1.0), super().p_range(g, time, traces, top)[2]


class Diffraction(Family):
    """The curve is t^2 = tau^2 + (2 (x - p) / vel)^2, where p is the position of the apex."""

    invariant = even = False
    scale_parameter = "vel"
    plain_label = ("Apex position", "{offset}")

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return 2 * (x - p) / scale

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        return 2 / scale + 0 * (x - p)

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        reach = float(np.ptp(g)) or 1.0
        return g.min(), g.min() + reach, reach / max(traces - 1, 1)
