"""What a kind of curve must say of itself."""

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
        """Return h at these offsets. A time-invariant curve ignores p."""

    @abstractmethod
    def slope(self, x: ndarray, p: ndarray, scale: float) -> ndarray:
        """Return dh/dx at these offsets."""

    def p_range(
        self, g: ndarray, time: Axis, traces: int, top: float
    ) -> tuple[float, float, float]:
        """Return the default axis: the least p, the greatest, and the step that resolves `top` Hz.

        `g` is h(x) / h(x0), or on a time-variant curve the offsets as it sees them.
        """
        aperture, far = float(np.ptp(g) or abs(g).max() or 1.0), abs(g).max() or 1.0
        # Up to where a quarter of the top frequency aliases, but within half the record.
        high = min(2 * max(traces - 1, 1) / top / aperture, time.n * time.d / 2 / far)
        return -self.negative_share * high, high, 1 / (2 * top * aperture)
