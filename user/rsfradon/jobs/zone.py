"""The rejected zone of the panel."""

import numpy as np
from numpy import ndarray

from ..dataset import Records
from ..errors import RadonError
from ..geometry import Axis
from ..settings import Settings
from .remembered import Opener


class Zone:
    """Weights on the panel: 1 is rejected."""

    def __init__(
        self, settings: Settings, tau: Axis, p: Axis, gathers: int, opener: Opener
    ) -> None:
        settings.refuse_together("pcut", "mask")
        self.shape = (p.n, tau.n)
        self.mask = None
        if settings.mask is not None:
            dataset = opener("mask", settings.mask)
            self.mask = Records(dataset, p.n * tau.n, gathers, f"n1={tau.n} n2={p.n}")
            if dataset.shape[0] != tau.n:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {tau.n}")
            return
        if settings.pcut is None:
            raise RadonError(f"result={settings.result} needs a rejected zone: pcut= or mask=")
        cuts, times = settings.pcut, settings.tcut or (0.0,)
        if len(cuts) != len(times):
            raise RadonError(f"pcut= has {len(cuts)} values, so tcut= needs as many times")
        if (np.diff(times) <= 0).any():
            raise RadonError("the times in tcut= must increase")
        # The slack keeps a p that equals pcut, whatever the rounding of the axis.
        boundary = np.interp(tau.values, times, cuts) + 1e-4 * abs(p.d)
        self.beyond = p.values[:, None] > boundary

    def take(self, first: int, count: int) -> ndarray:
        """(count, np, nt)."""
        if self.mask is None:
            return np.broadcast_to(self.beyond, (count, *self.shape))
        return self.mask.take(first, count).reshape(count, *self.shape)
