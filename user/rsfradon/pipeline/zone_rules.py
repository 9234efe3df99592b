"""Each gather's rule for its rejected zone, from the options."""

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.dataset import Records, side_array
from ..geometry import Axis
from ..separation.zones import Cut
from .inputs import Inputs


class ZoneRules:
    """For panels on the axes `tau` and `p`."""

    def __init__(self, inputs: Inputs, tau: Axis, p: Axis, gathers: int | None) -> None:
        options, given = inputs.options, inputs.options.separation
        options.refuse_together("pcut", "mask")
        self.tau, self.p = tau, p
        self.mask = self.cut = self.starts = None
        if dataset := inputs.given_file("mask", given.mask):
            self.mask = Records(dataset, p.n * tau.n, gathers, f"n1={tau.n} n2={p.n}")
            if dataset.shape[0] != tau.n:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {tau.n}")
        elif given.pcut is None:
            asked = "zone=" if given.zone else f"result={options.task.result}"
            raise RadonError(f"{asked} needs a rejected zone: pcut= or mask=")
        elif given.pcut == "auto":
            options.refuse_together("pcut", "tcut")
        else:
            cuts, times = given.pcut, given.tcut or (0.0,)
            if len(cuts) != len(times):
                raise RadonError(f"pcut= has {len(cuts)} values, so tcut= needs as many times")
            if (np.diff(times) <= 0).any():
                raise RadonError("the times in tcut= must increase")
            self.cut = Cut(np.array(times), np.array(cuts))
        if given.tstart is not None:
            opener = side_array if isinstance(given.tstart, float) else inputs.opener
            self.starts = Records(opener("tstart", given.tstart), 1, gathers, "one time")

    def rule(self, number: int) -> Cut | ndarray | None:
        """A cut, a mask (np, ntau), or None for a cut that is to be picked."""
        if self.mask is None:
            return self.cut
        return self.mask.take(number, 1).reshape(self.p.n, self.tau.n)

    def plain(self, number: int) -> ndarray:
        """The weights, (np, ntau), with no regard to the data."""
        rule = self.rule(number)
        if rule is None:
            raise RadonError("pcut=auto needs an inversion: adj=y inv=y")
        return rule.beyond(self.tau, self.p) if isinstance(rule, Cut) else rule

    def start(self, number: int) -> float:
        return -np.inf if self.starts is None else float(self.starts.take(number, 1)[0, 0])
