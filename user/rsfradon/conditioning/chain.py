"""The steps of conditioning in their order, and the way back through them.

NMO(recorded) = scale (bias + mute balance statics(data)) + outliers
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..dsp.band import Band
from ..dsp.smoothing import quantile
from ..geometry import Gather, Geometry
from .balance import Balance, find_balance, wide_angle_gain
from .bias import Bias, mean_bias, steady_bias
from .mute import Mute, find_mute
from .nmo import NormalMoveout, Velocity
from .outliers import QUORUM, OutlierFinder, Outliers, deaf_channel_weights
from .statics import Statics, refine_statics
from .traces import Traces
from .treatment import Treatment
from .trim import FEWEST_TRACES, Spread, focusing_shifts

# Beyond this multiple of a typical peak, squares would overflow single precision.
_LOUDEST = 1e12
# The typical peak is this quantile of the traces' peaks, so neither bursts nor weak traces set it.
_TYPICAL = 0.7
# Approximate number of the panel's curves that are searched for the steepest one.
_CURVES_SAMPLED = 500


class Conditioned:
    """This makes a gather's `traces`, revises them by a fit, and restores their predictions.

    `corrected` is the `gather` after NMO, and `centred` is that over `scale`, less its bias. The
    `delays` are given if they have been found before.
    """

    def __init__(
        self,
        gather: Gather,
        geometry: Geometry,
        treatment: Treatment,
        velocity: Velocity | None = None,
        delays: ndarray | None = None,
    ) -> None:
        self.gather, self._geometry, self._treatment = gather, geometry, treatment
        self.velocity = velocity
        self.moveout = (
            NormalMoveout(geometry.time, gather.distances, velocity) if velocity else None
        )
        self.corrected = gather = self.moveout.apply(gather) if self.moveout else gather
        weights = np.ones(len(gather.samples)) if gather.weights is None else gather.weights
        data, self.scale = _scaled(gather.samples, weights, treatment.robust)
        self.mute = self._find_mute(gather, data)
        if treatment.robust:
            weights = weights * deaf_channel_weights(data, self.mute.live, geometry.trace_order)
        self._is_live = self.mute.live.any(axis=1) & (weights > 0)
        self._order = geometry.trace_order[self._is_live[geometry.trace_order]]
        self._weights, self._holes = weights * self._is_live, _holes(gather.missing, self.mute.live)
        # A trace of no weight is not fitted, but its noise is still removed below its own mute.
        self._fitted = self.mute
        if not weights.all():
            self._fitted = replace(self.mute, live=self.mute.live * self._is_live[:, None])

        self._bias = self._find_bias(data)
        self.centred = self._bias.apply(data)
        self._data, dt = self._fitted.apply(self.centred), geometry.time.d
        unstretched = self._data * self.moveout.narrow if self.moveout else self._data
        self._band = Band.of(unstretched, self._order, geometry.fmin * dt, geometry.fmax * dt)

        self._balance: Balance | None = None
        if treatment.balance:
            self._even_out()
        if treatment.subtracts and treatment.balance and self.moveout:
            self._even_wide_angles(self.moveout.narrow)

        limit = self._band.period if treatment.trim is None else treatment.trim / dt
        self._statics = Statics.none(len(data), limit, strength=float(bool(treatment.adapt)))
        is_robust = treatment.robust and len(self._order) >= QUORUM
        self.outliers = self._finder.in_data() if is_robust else Outliers()
        if delays is not None:
            self._statics = self._statics.later_by(delays)
        self.traces = self._conditioned()
        if treatment.trims and delays is None:
            self._focus()

    @property
    def delays(self) -> ndarray:
        """Return by how many samples the traces were shifted. It broadcasts to their shape."""
        return self._statics.delays

    @property
    def can_revise(self) -> bool:
        """Say whether a prediction could change anything."""
        treatment = self._treatment
        return len(self._order) >= QUORUM and (
            treatment.revises_outliers or treatment.adapt is not False
        )

    def revise(self, prediction: ndarray) -> bool:
        """Find the outliers and the statics again, from the residual of a fit.

        Parameters
        ----------
        prediction : ndarray, shape (nx, nt)
            What a panel predicts of the conditioned gather.

        Returns
        -------
        bool
            Whether `traces` has changed, so that the fit must be repeated.
        """
        outliers, statics = self.outliers, self._statics
        if self._treatment.revises_outliers:
            residual = (self._data - statics.restore(prediction)) * self._fitted.live
            self.outliers = self._finder.in_residual(residual)
        if self._treatment.adapt is not False:
            traces = self._conditioned()
            self._statics = refine_statics(
                statics, traces.data, prediction, traces.weights, self._order, traces.period
            )
        if self._statics is statics and self.outliers.weights is outliers.weights:
            return False
        self.traces = self._conditioned()
        return True

    def as_fit(self, prediction: ndarray) -> ndarray:
        """Undo the conditioning of a prediction, except for NMO, and leave its mutes filled.

        Parameters
        ----------
        prediction : ndarray, shape (nx, nt)
            What a panel predicts of the conditioned gather.

        Returns
        -------
        ndarray, shape (nx, nt)
            The prediction in the gather's own amplitudes.
        """
        return self._bias.restore(self._unbalanced(prediction), self._is_live) * self.scale

    def as_noise(self, prediction: ndarray) -> ndarray:
        """Undo the balance and the statics of predicted noise, and mute it.

        Parameters
        ----------
        prediction : ndarray, shape (nx, nt)
            What the rejected part of the panel predicts.

        Returns
        -------
        ndarray, shape (nx, nt)
            The noise, on the scale of `centred`.
        """
        noise = self.mute.restore(self._unbalanced(prediction))
        return noise * self.moveout.removable if self.moveout else noise

    def corrected_as(self, raw: ndarray) -> ndarray:
        """Apply this gather's NMO, if it has one, to other samples.

        Parameters
        ----------
        raw : ndarray, shape (nx, nt)
            Samples at the recorded times.

        Returns
        -------
        ndarray, shape (nx, nt)
            The corrected samples.
        """
        return self.moveout.at_corrected_times(raw) if self.moveout else raw

    def trimmed(self, corrected: ndarray) -> ndarray:
        """Take the residual statics that were found out of other samples.

        Parameters
        ----------
        corrected : ndarray, shape (nx, nt)
            Samples after NMO.

        Returns
        -------
        ndarray, shape (nx, nt)
            The shifted samples.
        """
        return self._statics.apply(corrected)

    def as_recorded(self, corrected: ndarray, beyond: ndarray | None = None) -> ndarray:
        """Undo the NMO, if there was one.

        Parameters
        ----------
        corrected : ndarray, shape (nx, nt)
            Samples after NMO.
        beyond : ndarray, shape (nx, nt), optional
            The raw samples to use past the stretch limit. The default is zero.

        Returns
        -------
        ndarray, shape (nx, nt)
            The samples at the recorded times.
        """
        return self.moveout.restore(corrected, beyond) if self.moveout else corrected

    def _find_mute(self, gather: Gather, data: ndarray) -> Mute:
        known = gather.recorded
        if not self._treatment.finds_mute:
            return Mute(known.astype(np.float32))
        order = self._geometry.trace_order
        mute = find_mute(
            data, known, order[gather.live_traces[order]], not self._treatment.subtracts
        )
        return Mute(mute.live) if self._treatment.keeps_amplitudes else mute

    def _find_bias(self, data: ndarray) -> Bias:
        if not self._treatment.removes_bias:
            return Bias(np.zeros((len(data), 1), np.float32))
        return (mean_bias if self._treatment.is_linear else steady_bias)(data, self.mute.live)

    def _even_out(self) -> None:
        """Balance the data, or only weigh the traces where the panel must keep the amplitudes."""
        geometry, live = self._geometry, self._fitted.live
        period, is_flat = self._band.period, self.moveout is not None
        balance = find_balance(self._data, live, geometry.distances, geometry.time, period, is_flat)
        if self._treatment.keeps_amplitudes:
            self._weights = self._weights / balance.by_trace[:, 0]
        else:
            self._balance, self._data = balance, balance.apply(self._data)

    def _even_wide_angles(self, narrow: ndarray) -> None:
        live, period = self._fitted.live, self._band.period
        gain = wide_angle_gain(self._data, live, narrow, self._order, period)
        before = self._balance or Balance(np.ones(1, np.float32), np.ones(1, np.float32))
        self._balance, self._data = (
            replace(before, by_time=before.by_time * gain),
            self._data / gain,
        )

    def _focus(self) -> None:
        """Take out the statics and the wobble, if the curve is one that can show them."""
        geometry, order = self._geometry, self._order
        if not geometry.curve.family.follows_nmo or geometry.third:
            return
        if len(order) < FEWEST_TRACES or not np.ptp(geometry.g[order]):
            return
        stretched = self.moveout.stretched if self.moveout else np.ones_like(self._data)
        shifts = focusing_shifts(self.traces, Spread(geometry.g, geometry.offsets, stretched))
        if shifts is not None:
            self._statics = self._statics.later_by(shifts)
            self.traces = self._conditioned()

    def _conditioned(self) -> Traces:
        """Return the traces under the present outliers and statics."""
        data, live = self.outliers.apply(self._data), self._fitted.live
        if not self._statics.is_idle:
            data = self._statics.apply(data) * (live > 0)
        weights = self._weights * self._statics.trace_weights
        return Traces(
            data,
            live,
            self.outliers.weights,
            weights,
            self._holes,
            self._order,
            self._band,
            self.mute.taper,
        )

    def _unbalanced(self, prediction: ndarray) -> ndarray:
        prediction = self._statics.restore(prediction)
        return prediction if self._balance is None else self._balance.restore(prediction)

    @cached_property
    def _finder(self) -> OutlierFinder:
        geometry, order = self._geometry, self._order
        times = geometry.arrival(
            np.zeros(1), geometry.moveouts[:: 1 + geometry.rows // _CURVES_SAMPLED, order]
        )
        reach = abs(np.diff(times)).max(axis=0) / geometry.time.d
        return OutlierFinder(self._data, self._fitted.live, order, self._band.period, reach)


def _scaled(samples: ndarray, weights: ndarray, clips: bool) -> tuple[ndarray, np.float32]:
    """Return the samples over the peak of a typical trace, and that peak."""
    peaks = np.maximum(samples.max(axis=1), -samples.min(axis=1))
    used = peaks[(peaks > 0) & (weights > 0)]
    scale = np.float32(quantile(used, _TYPICAL) if len(used) else 1)
    if peaks.max() / _LOUDEST > scale:
        limits = np.where(clips | (weights == 0), _LOUDEST * float(scale), np.inf)[:, None]
        samples = samples.clip(-limits, limits).astype(np.float32)
    return samples / scale, scale


def _holes(missing: ndarray | None, live: ndarray) -> ndarray | None:
    """Return the missing samples that have live ones above them. The rest are a mute."""
    if missing is None:
        return None
    holes = missing & np.logical_or.accumulate(live > 0, axis=1)
    return holes if holes.any() else None
