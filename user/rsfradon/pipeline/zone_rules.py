"""Each gather's rule for its rejected zone, from the options."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..dsp.spectra import frequencies
from ..formats.dataset import Dataset, Records, side_array
from ..geometry import Axis
from ..options.program import Options
from ..separation.dispersion import SpectralMask
from ..separation.zones import Cut, Cuts, Rule
from .inputs import Inputs


class ZoneRules:
    """For panels of `rows` rows on the axis `tau`, of records on the axis `time`."""

    def __init__(
        self, inputs: Inputs, time: Axis, tau: Axis, rows: int, gathers: int | None
    ) -> None:
        options, given = inputs.options, inputs.options.separation
        options.refuse_together("pcut", "vcut", "mask")
        options.refuse_together("plow", "vcut", "mask")
        options.refuse_together("reject", "mask")
        self.rows, self.is_spectral = rows, False
        self._mask = self._starts = None
        self._cuts = Cuts(by_velocity=given.vcut is not None, rejects_fast=given.reject == "fast")
        self._velocities: Records | None = None
        if dataset := inputs.given_file("mask", given.mask):
            self.is_spectral = dataset.shape[0] == frequencies(time).n != tau.n
            n1 = dataset.shape[0] if self.is_spectral else tau.n
            self._mask = Records(dataset, rows * n1, gathers, f"n1={n1} by {rows} curves")
            if dataset.shape[0] != n1:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {n1}")
        elif given.vcut is not None:
            self._take_velocities(inputs, time, gathers)
        elif given.pcut is None and given.plow is None:
            asked = "zone=" if given.zone else f"result={options.task.result}"
            raise RadonError(f"{asked} needs a rejected zone: pcut= or mask=")
        else:
            self._take_slopes(options)
        if given.tstart is not None:
            opener = side_array if isinstance(given.tstart, float) else inputs.opener
            self._starts = Records(opener("tstart", given.tstart), 1, gathers, "one time")

    def rule(self, number: int) -> Rule:
        if self._velocities is not None:
            cut = _cut("vcut", self._velocities.take(number, 1)[0], self._times)
            return replace(self._cuts, high=cut)
        if self._mask is None:
            return self._cuts
        weights = self._mask.take(number, 1).reshape(self.rows, -1)
        return SpectralMask(weights) if self.is_spectral else weights

    def start(self, number: int) -> float:
        return -np.inf if self._starts is None else float(self._starts.take(number, 1)[0, 0])

    def _take_slopes(self, options: Options) -> None:
        """Take pcut= and plow=. Beside a list with tcut=, the other may be a single number."""
        given, times = options.separation, np.array(options.separation.tcut or [0.0])
        lists = {name: getattr(given, name) for name in ("pcut", "plow")}
        lists = {name: np.array(one) for name, one in lists.items() if isinstance(one, tuple)}
        if given.pcut == "auto" and not lists:
            options.refuse_together("pcut", "tcut")
        if given.pcut == "auto" and (options.task.inv is False or not options.task.adj):
            raise RadonError("pcut=auto needs an inversion: adj=y inv=y")
        if any(len(one) == len(times) for one in lists.values()):
            lists = {
                n: np.resize(one, len(times)) if len(one) == 1 else one for n, one in lists.items()
            }
        cuts = {name: _cut(name, values, times) for name, values in lists.items()}
        if len(cuts) == 2 and (cuts["plow"].values >= cuts["pcut"].values).any():
            raise RadonError("plow= must be below pcut=")
        self._cuts = replace(
            self._cuts, high=cuts.get("pcut"), low=cuts.get("plow"), is_picked=given.pcut == "auto"
        )

    def _take_velocities(self, inputs: Inputs, time: Axis, gathers: int | None) -> None:
        """A list with tcut=, a typed table of times and velocities, or a trace for each gather."""
        given = inputs.options.separation
        opener = side_array if isinstance(given.vcut, tuple) else inputs.opener
        dataset: Dataset = opener("vcut", given.vcut)
        has_axis = bool(dataset.string("d1"))
        if given.tcut or dataset.size == 1 or isinstance(given.vcut, tuple):
            cut = _cut("vcut", dataset.read_finite(0, dataset.size), np.array(given.tcut or [0.0]))
            self._cuts = replace(self._cuts, high=cut)
        elif not has_axis and dataset.shape[0] == 2 != time.n:
            times, velocities = dataset.read_finite(0, dataset.size).reshape(-1, 2).T
            self._cuts = replace(self._cuts, high=_cut("vcut", velocities, times))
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
    return Cut(times, values.astype(np.float64))
