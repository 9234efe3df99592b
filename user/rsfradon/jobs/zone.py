"""Each gather's rejected zone, from the settings."""

import numpy as np
from numpy import ndarray

from ..dataset import Records
from ..errors import RadonError
from ..geometry import Axis
from ..separation.zones import Cut
from ..settings import Settings
from .remembered import Opener


class ZoneRules:
    def __init__(
        self, settings: Settings, tau: Axis, p: Axis, gathers: int, opener: Opener
    ) -> None:
        settings.refuse_together("pcut", "mask")
        self.tau, self.p = tau, p
        self.mask = self.cut = None
        if settings.mask is not None:
            dataset = opener("mask", settings.mask)
            self.mask = Records(dataset, p.n * tau.n, gathers, f"n1={tau.n} n2={p.n}")
            if dataset.shape[0] != tau.n:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {tau.n}")
        elif settings.pcut is None:
            raise RadonError(f"result={settings.result} needs a rejected zone: pcut= or mask=")
        elif settings.pcut == "auto":
            settings.refuse_together("pcut", "tcut")
        else:
            cuts, times = settings.pcut, settings.tcut or (0.0,)
            if len(cuts) != len(times):
                raise RadonError(f"pcut= has {len(cuts)} values, so tcut= needs as many times")
            if (np.diff(times) <= 0).any():
                raise RadonError("the times in tcut= must increase")
            self.cut = Cut(np.array(times), np.array(cuts))

    def rules(self, first: int, count: int) -> list[Cut | ndarray | None]:
        return [self.cut] * count if self.mask is None else list(self.take(first, count))

    def take(self, first: int, count: int) -> ndarray:
        """The plain weights, (count, np, ntau)."""
        shape = (count, self.p.n, self.tau.n)
        if self.mask is not None:
            return self.mask.take(first, count).reshape(shape)
        if self.cut is None:
            raise RadonError("pcut=auto needs an inversion by sfradonaa, sfsteer or sfradonsparse")
        return np.broadcast_to(self.cut.beyond(self.tau, self.p), shape)
