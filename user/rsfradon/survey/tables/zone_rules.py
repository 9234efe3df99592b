"""Each gather's rule for its rejected zone, from the options."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...dsp.spectra import frequencies
from ...formats.dataset import Dataset, Records, side_array
from ...geometry import Axis, Function, Gather, Geometry
from ...options.program import Options
from ...separation.zones import Cuts, Mask, Rule
from ..inputs import Inputs
from ..lines.base import Line
from .picks import Picks, start_times, velocities


class ZoneRules:
    """The rules serve panels on the axes of `geometry`."""

    def __init__(self, inputs: Inputs, line: Line, geometry: Geometry) -> None:
        self._geometry, time, tau, rows = geometry, geometry.time, geometry.tau, geometry.rows
        options, given = inputs.options, inputs.options.separation
        options.refuse_together("pcut", "vcut", "mask")
        options.refuse_together("plow", "vcut", "mask")
        options.refuse_together("reject", "mask")
        self.rows, self.is_spectral = rows, False
        self._mask: Records | None = None
        self.starts: Picks | None = None
        self._cuts = Cuts(by_velocity=given.vcut is not None, rejects_fast=given.reject == "fast")
        self.velocities: Picks | None = None
        if dataset := inputs.given_file("mask", given.mask):
            self.is_spectral = dataset.shape[0] == frequencies(time).n != tau.n
            n1 = dataset.shape[0] if self.is_spectral else tau.n
            self._mask = Records(dataset, rows * n1, line.count, f"n1={n1} by {rows} curves")
            if dataset.shape[0] != n1:
                raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {n1}")
        elif given.vcut is not None:
            self.velocities = _velocities(inputs, line, time)
        elif given.pcut is None and given.plow is None:
            asked = "zone=" if given.zone else f"result={options.task.result}"
            raise RadonError(f"{asked} needs a rejected zone: pcut= or mask=")
        else:
            self._take_slopes(options)
        if given.tstart is not None:
            opener = side_array if isinstance(given.tstart, float) else inputs.opener
            self.starts = start_times(opener("tstart", given.tstart), line)

    def rule(self, gather: Gather) -> Rule:
        if self.velocities is not None:
            function = self.velocities.of(gather)
            return replace(self._cuts, high=_cut("vcut", function.values, function.knots))
        if self._mask is None:
            return self._cuts
        weights = self._mask.take(gather.number, 1).reshape(self.rows, -1)
        return Mask(weights, self._geometry, self.is_spectral)

    def start(self, gather: Gather) -> float:
        return -np.inf if self.starts is None else float(self.starts.of(gather).values[0])

    def _take_slopes(self, options: Options[object]) -> None:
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


def _velocities(inputs: Inputs, line: Line, time: Axis) -> Picks:
    """Return vcut=, which is a list with tcut=, or a file."""
    given = inputs.options.separation
    opener = side_array if isinstance(given.vcut, tuple) else inputs.opener
    dataset: Dataset = opener("vcut", given.vcut)
    is_list = dataset.path is None and dataset.size == dataset.shape[0] != time.n
    if given.tcut or is_list:
        cut = _cut("vcut", dataset.read_finite(0, dataset.size), np.array(given.tcut or [0.0]))
        return Picks(cut)
    return velocities(dataset, line, time)


def _cut(name: str, values: ndarray, times: ndarray) -> Function:
    """Return a cut that has these values at these times, or refuse it."""
    if len(values) != len(times):
        raise RadonError(f"{name}= has {len(values)} values, so tcut= needs as many times")
    if (np.diff(times) <= 0).any():
        raise RadonError(f"the times of {name}= and tcut= must increase")
    if name == "vcut" and values.min() <= 0:
        raise RadonError("vcut= holds a velocity that is not above zero")
    return Function(times, values.astype(np.float64))
