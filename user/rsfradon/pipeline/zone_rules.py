"""Each gather's rule for its rejected zone, from the options."""

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..dsp.spectra import frequencies
from ..formats.dataset import Dataset, Records, side_array
from ..geometry import Axis
from ..separation.dispersion import SpectralMask
from ..separation.zones import Cut, Rule
from .inputs import Inputs


class ZoneRules:
    """For panels of `rows` rows on the axis `tau`, of records on the axis `time`."""

    def __init__(
        self, inputs: Inputs, time: Axis, tau: Axis, rows: int, gathers: int | None
    ) -> None:
        options, given = inputs.options, inputs.options.separation
        options.refuse_together("pcut", "vcut", "mask")
        self.rows, self.is_spectral = rows, False
        self._mask = self._cut = self._starts = None
        self._velocities: Records | None = None
        if dataset := inputs.given_file("mask", given.mask):
            self.is_spectral = dataset.shape[0] == frequencies(time).n != tau.n
            n1 = dataset.shape[0] if self.is_spectral else tau.n
            self._mask = Records(dataset, rows * n1, gathers, f"n1={n1} by {rows} curves")
            if dataset.shape[0] != n1:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {n1}")
        elif given.vcut is not None:
            self._take_velocities(inputs, time, gathers)
        elif given.pcut is None:
            asked = "zone=" if given.zone else f"result={options.task.result}"
            raise RadonError(f"{asked} needs a rejected zone: pcut= or mask=")
        elif given.pcut == "auto":
            options.refuse_together("pcut", "tcut")
            if options.task.inv is False or not options.task.adj:
                raise RadonError("pcut=auto needs an inversion: adj=y inv=y")
        else:
            self._cut = _cut("pcut", np.array(given.pcut), np.array(given.tcut or [0.0]))
        if given.tstart is not None:
            opener = side_array if isinstance(given.tstart, float) else inputs.opener
            self._starts = Records(opener("tstart", given.tstart), 1, gathers, "one time")

    def rule(self, number: int) -> Rule:
        if self._velocities is not None:
            return _cut("vcut", self._velocities.take(number, 1)[0], self._times)
        if self._mask is None:
            return self._cut
        weights = self._mask.take(number, 1).reshape(self.rows, -1)
        return SpectralMask(weights) if self.is_spectral else weights

    def start(self, number: int) -> float:
        return -np.inf if self._starts is None else float(self._starts.take(number, 1)[0, 0])

    def _take_velocities(self, inputs: Inputs, time: Axis, gathers: int | None) -> None:
        """A list with tcut=, a typed table of times and velocities, or a trace for each gather."""
        given = inputs.options.separation
        opener = side_array if isinstance(given.vcut, tuple) else inputs.opener
        dataset: Dataset = opener("vcut", given.vcut)
        has_axis = bool(dataset.string("d1"))
        if given.tcut or dataset.size == 1 or isinstance(given.vcut, tuple):
            self._cut = _cut(
                "vcut", dataset.read_finite(0, dataset.size), np.array(given.tcut or [0.0])
            )
        elif not has_axis and dataset.shape[0] == 2 != time.n:
            times, velocities = dataset.read_finite(0, dataset.size).reshape(-1, 2).T
            self._cut = _cut("vcut", velocities, times)
        elif has_axis or dataset.shape[0] == time.n:
            self._times = (dataset.axis(1) if has_axis else time).values
            self._velocities = Records(dataset, dataset.shape[0], gathers, "velocities by time")
        else:
            raise RadonError(f"{dataset.name} needs the times of its velocities: give tcut=")


def _cut(name: str, values: ndarray, times: ndarray) -> Cut:
    if len(values) != len(times):
        raise RadonError(f"{name}= has {len(values)} values, so tcut= needs as many times")
    if (np.diff(times) <= 0).any():
        raise RadonError(f"the times of {name}= and tcut= must increase")
    if name == "vcut" and values.min() <= 0:
        raise RadonError("vcut= holds a velocity that is not above zero")
    return Cut(times, values.astype(np.float64), by_velocity=name == "vcut")
