"""The values of curve=, and what a kind of curve must say of itself."""

from abc import ABC, abstractmethod

import numpy as np
from numpy import ndarray

from .axis import Axis


class Family(ABC):
    """Its curves are t = tau + p h(x) / h(x0), or if not `invariant`, t^2 = tau^2 + h(x, p)^2.

    `scale` is the value of the parameter that `scale_parameter` names.
    """

    invariant = True
    # Whether the curve ignores the sign of the offset.
    even = True
    scale_parameter: str | None = None
    # The default p axis reaches this share of its positive range below zero.
    negative_share = 0.25
    # With x0=1: the name of p, and its unit from those of time and offset.
    plain_label: tuple[str, str] | None = None
    # Whether p is a slowness, and so 1 / p a velocity.
    has_velocity = False
    # Whether it is meant for the moveout that NMO leaves.
    follows_nmo = False

    @abstractmethod
    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return h at these offsets. A time-invariant curve ignores p.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.
        p : ndarray
            Values of p, which broadcast against `x`. A time-invariant curve ignores them.
        scale : float
            The value of the family's own parameter, such as depth= or vel=.

        Returns
        -------
        ndarray
            h, in the shape to which `x` and `p` broadcast.
        """

    @abstractmethod
    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return dh/dx at these offsets.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.
        p : ndarray
            Values of p, which broadcast against `x`. A time-invariant curve ignores them.
        scale : float
            The value of the family's own parameter, such as depth= or vel=.

        Returns
        -------
        ndarray
            dh/dx, in the shape to which `x` and `p` broadcast.
        """

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        """Return the default range of p for a spread.

        Parameters
        ----------
        g : ndarray, shape (nx,)
            h(x) / h(x0), or on a time-variant curve the folded offsets.
        time : Axis
            The time axis of the gather.
        traces : int
            The number of live traces.
        top : float
            The highest frequency, in cycles per unit of time.

        Returns
        -------
        tuple of float
            The least p, the greatest p, and the step that resolves `top`.
        """
        aperture, far = float(np.ptp(g) or abs(g).max() or 1.0), abs(g).max() or 1.0
        # Up to where a quarter of the top frequency aliases, but within half the record.
        high = min(2 * max(traces - 1, 1) / top / aperture, time.n * time.d / 2 / far)
        return -self.negative_share * high, high, 1 / (2 * top * aperture)


class Linear(Family):
    even = False
    negative_share = 1.0
    plain_label: tuple[str, str] | None = ("Slowness", "{time}/{offset}")
    has_velocity = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return x."""
        return x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return 1."""
        return 1 + 0 * x


class Absolute(Linear):
    even = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return abs(x)."""
        return abs(x)


class Table(Linear):
    """The curve is a line in the user's own g, which is handed over as the offsets."""

    plain_label = None
    has_velocity = False


class Parabolic(Family):
    follows_nmo = True
    plain_label = ("Curvature", "{time}/{offset}^2")

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return x^2."""
        return x * x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return 2 x."""
        return 2 * x


class Foster(Family):
    """Foster and Mosher's curve is sqrt(x^2 + depth^2) - depth."""

    follows_nmo = True
    scale_parameter = "depth"

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return sqrt(x^2 + depth^2) - depth, in a form that does not cancel."""
        return x * x / (np.hypot(x, scale) + scale)

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return x / sqrt(x^2 + depth^2)."""
        return x / np.hypot(x, scale)


class Hyperbolic(Family):
    """The curve is t^2 = tau^2 + (p x)^2, where p is slowness."""

    invariant = False
    plain_label = Linear.plain_label
    has_velocity = True

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return p x."""
        return p * x

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return p."""
        return p + 0 * x

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        """Return slownesses from 0 to the one that crosses the record at the far offset."""
        end = max(time.o, 0) + time.n * time.d
        return 0.0, end / (g.max() or 1.0), super().p_range(g, time, traces, top)[2]


class Diffraction(Family):
    """The curve is t^2 = tau^2 + (2 (x - p) / vel)^2, where p is the position of the apex."""

    invariant = even = False
    scale_parameter = "vel"
    plain_label = ("Apex position", "{offset}")

    def shape(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return the two-way horizontal time from the apex."""
        return 2 * (x - p) / scale

    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return 2 / vel."""
        return 2 / scale + 0 * (x - p)

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        """Return one apex position for each trace."""
        reach = float(np.ptp(g)) or 1.0
        return g.min(), g.min() + reach, reach / max(traces - 1, 1)


FAMILIES: dict[str, Family] = {
    "linear": Linear(),
    "parabolic": Parabolic(),
    "abs": Absolute(),
    "foster": Foster(),
    "hyperbolic": Hyperbolic(),
    "diffraction": Diffraction(),
    "table": Table(),
}
