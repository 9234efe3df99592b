"""One gather as a method sees it: samples and weights."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.band import Band

# A trace's squared weight is halved when it loses this share of its samples.
_TOLERATED_LOSS = 0.02


@dataclass(frozen=True, eq=False)
class Traces:
    """These are the samples and the weights of one gather, ready to be fitted.

    `data` are (nx, nt), and a typical trace of them peaks near 1. Three weights say how much each
    sample counts: `live` is 0 in mutes, `inliers` is small on outliers, or None if there are none,
    and `trace_weights` are one for each trace. `holes` marks missing samples that have live ones
    above them, if there are any. `order` lists the live traces, each beside the next. `taper` is
    the gain that the mute's edge had, before it was undone.
    """

    data: ndarray
    live: ndarray
    inliers: ndarray | None
    trace_weights: ndarray
    holes: ndarray | None
    order: ndarray
    band: Band
    taper: ndarray | None = None

    @property
    def period(self) -> float:
        return self.band.period

    @property
    def weights(self) -> ndarray:
        """Return the data weights, (nx, nt)."""
        weights = self.live * self.trace_weights.astype(np.float32)[:, None]
        return weights if self.inliers is None else weights * self.inliers

    @property
    def aperture(self) -> ndarray:
        """Return the samples that can show a moveout: neither muted, nor faint in a taper."""
        return self.live > 0.5 if self.taper is None else (self.live > 0.5) & (self.taper > 0.5)

    def by_trace(self) -> tuple[ndarray, ndarray]:
        """Return data and trace weights, for methods that cannot weigh single samples.

        Outliers are faded out, and a trace's weight falls with the share that it loses.
        """
        if self.inliers is None and self.holes is None:
            return self.data, self.trace_weights
        present = np.ones(1, np.float32) if self.inliers is None else self.inliers
        data, expected = self.data * present, self.live
        if self.holes is not None:
            present, expected = present * ~self.holes, np.maximum(self.live, self.holes)
        lost = ((1 - present) ** 2 * expected).sum(1) / np.maximum(expected.sum(1), 1)
        kept = 1 / np.sqrt(1 + (lost / _TOLERATED_LOSS) ** 2)
        return data, self.trace_weights * kept / kept[self.order].max(initial=TINY)

    def filled(self, prediction: ndarray) -> "Traces":
        """Return these traces with their holes filled in from a prediction."""
        assert self.holes is not None
        return replace(self, data=np.where(self.holes, prediction, self.data), holes=None)
