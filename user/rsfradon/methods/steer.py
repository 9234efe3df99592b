"""Guitton's steering weights (18)-(24), in patches."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..errors import RadonError
from ..geometry import Axis, Geometry
from ..grouping import Arrays
from ..operators.base import RadonOperator
from ..operators.expanded import tapers
from ..operators.shift import ShiftOperator
from .base import ScaledMethod
from .steer_passes import steer_bands, steer_frequencies


def weight_frequencies(time: Axis) -> Axis:
    """The frequencies at which weights are written out."""
    return Axis(time.n // 2 + 1, 0.0, 1 / (time.n * time.d))


class Steer(ScaledMethod):
    """Patches in time are tapered before the solve and add up in one panel.

    Patches in offset have a panel each, and their predictions are tapered.
    """

    copies = 8.0

    def invert_one(self, operator: RadonOperator, data: ndarray, weights: ndarray) -> Arrays:
        geometry = operator.geometry
        hertz, windows = weight_frequencies(geometry.time).values, self._time_tapers(geometry)
        panel = np.zeros((self.basis.count, geometry.p.n, geometry.time.n), np.float32)
        steering = np.zeros((geometry.p.n, len(hertz)))
        for k, share in enumerate(self.basis.at(geometry.offsets, geometry.curve)):
            traces = np.flatnonzero((share > 0) & (weights > 0))
            for taper in windows if len(traces) else []:
                part, used = self._patch(operator, data * taper, weights, traces, hertz)
                panel[k] += part
                steering += used / (len(windows) * self.basis.count)
        return {"panel": panel} | ({"wout": steering} if self.settings.wout else {})

    def _time_tapers(self, geometry: Geometry) -> ndarray:
        nt, length = geometry.time.n, self.settings.tpatch
        if length is not None and length < 16 * geometry.time.d:
            raise RadonError(f"tpatch={length:g} is shorter than 16 samples")
        if length is None or length >= nt * geometry.time.d:
            return np.ones((1, nt), np.float32)
        count = 1 + round(2 * nt * geometry.time.d / length)
        return tapers(np.linspace(0, count - 1, nt), count).astype(np.float32)

    def _patch(
        self,
        operator: RadonOperator,
        data: ndarray,
        weights: ndarray,
        traces: ndarray,
        hertz: ndarray,
    ) -> tuple[ndarray, ndarray]:
        """The panel of one patch, and its weights at `hertz`."""
        geometry = operator.geometry
        if not isinstance(operator, ShiftOperator):
            only = np.zeros_like(weights)
            only[traces] = weights[traces]
            return steer_bands(operator, data, only, self.settings, hertz)
        live = np.flatnonzero(data[traces].any(axis=0))
        panel = np.zeros((geometry.p.n, geometry.time.n), np.float32)
        if not len(live):
            return panel, np.zeros((geometry.p.n, len(hertz)))
        # Only the times whose curves can meet the patch are transformed.
        shifts = np.outer(geometry.g[traces], geometry.p.values) / geometry.time.d
        start, stop = 0, geometry.time.n
        if self.settings.tpatch:
            start = max(start, live[0] - int(max(shifts.max(), 0)) - 16)
            stop = min(stop, live[-1] - int(min(shifts.min(), 0)) + 16)
        short = ShiftOperator(replace(geometry, time=replace(geometry.time, n=stop - start)))
        patch = data[traces, start:stop]
        panel[:, start:stop], used = steer_frequencies(short, patch, weights, traces, self.settings)
        nearest = np.rint(np.interp(hertz, short.spectrum.hertz, np.arange(used.shape[1])))
        inside = (hertz >= geometry.fmin) & (hertz <= geometry.fmax)
        return panel, used[:, nearest.astype(int)] * inside
