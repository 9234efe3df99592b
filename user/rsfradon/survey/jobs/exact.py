"""A batch of gathers through Beylkin's transform, or of panels through its inverse."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy import ndarray

from ...base.errors import Message
from ...dsp.spectra import Spectrum
from ...gather.plain import Applied
from ...geometry import Curve, Gather, Geometry
from ...methods.beylkin.transform import Inversion, Transform
from ...options.methods import BeylkinOptions
from ...options.program import Options
from ...review.remarks import Remark
from ...separation.shifted_cuts import rejected_part
from ...separation.zones import Cuts, Zone
from ..planning.drt_kernels import KernelMaker, weights_of
from ..planning.products import MAIN
from ..tables.zone_rules import ZoneRules
from .finished import GatherOutput, in_groups, relative_misfit

# From this condition number, a panel of floats no longer returns five digits.
_WEAK = 1e3


@dataclass
class ExactTransform:
    """Gathers that share a kernel share its matrices, which are held whole with `keeps_matrices`.

    `hertz_step` is the frequency of the index k = 1.
    """

    options: Options[BeylkinOptions]
    maker: KernelMaker
    spectrum: Spectrum
    inversion: Inversion
    zones: ZoneRules | None
    keeps_matrices: bool
    hertz_step: float
    _last: dict[object, Transform] = field(default_factory=dict)

    def __call__(self, gathers: list[Gather]) -> list[GatherOutput]:
        return in_groups(gathers, self.maker.key, self._with_one_kernel)

    def _with_one_kernel(self, gathers: list[Gather]) -> list[GatherOutput]:
        task, own, first = self.options.task, self.options.method, gathers[0]
        given = np.stack([gather.samples for gather in gathers])
        given = np.pad(given, [(0, 0), (0, 0), (0, own.pad)]) if task.adj else given
        if (key := self.maker.key(first)) not in self._last:
            kernel, shape = self.maker.kernel(first, given[0]), (self.maker.p.n, len(first.offsets))
            made = Transform(kernel, self.spectrum, shape, self.inversion, self.keeps_matrices)
            self._last = {key: made}
        transform, record = self._last[key], np.s_[..., : self.maker.period.n - own.pad]
        inverts = not task.adj if task.inv is None else task.inv
        back = transform.invert if task.adj or inverts else transform.backproject
        to_panel = transform.invert_backprojection if inverts else transform.stack
        panels = to_panel(given) if task.adj else given
        none: Any = [None] * len(gathers)
        needs_fit = task.result == "fit" or self.options.run.verb or not task.adj
        fits, rcond = none, self.inversion.rcond
        if inverts and not task.adj:
            fits, rconds = transform.recover(panels)
            fits, rcond = fits[record], float(rconds.max())
        elif needs_fit:
            fits = back(panels)[record]
        noises = none
        if self.zones:
            noises = back(np.stack(list(map(self._rejected, gathers, panels))))[record]
        remarks = list(self._on_conditions(transform.conditions, rcond))
        sides = {"cond": transform.measure_conditions()} if own.cond else {}
        if own.semblance and task.adj and (amplitudes := transform.kernel.amplitudes) is not None:
            sides["semblance"] = amplitudes / np.where(weights_of(first) > 0, weights_of(first), 1)
        return [
            GatherOutput(
                gather,
                {MAIN: Applied(gather, task.adj, panel, fit, noise).result(task.result), **sides},
                remarks,
                misfit=relative_misfit(gather, fit) if task.adj and fit is not None else None,
            )
            for gather, panel, fit, noise in zip(gathers, panels, fits, noises, strict=True)
        ]

    def _rejected(self, gather: Gather, panel: ndarray) -> ndarray:
        """Return the part of a gather's panel that lies in the rejected zone."""
        assert self.zones is not None
        tau, p = replace(self.maker.period, o=gather.t0), self.maker.p
        rule, ks = self.zones.rule(gather), self.maker.shift
        if ks and isinstance(rule, Cuts):
            return rejected_part(panel, rule, tau, p, ks, wraps=self.maker.kind == "lines")
        axes, ones = Geometry(tau, p, Curve(), gather.offsets), np.ones((1, p.n, tau.n), np.float32)
        return np.asarray(panel * Zone(rule).reject(ones, axes, None).weights)

    def _on_conditions(self, conditions: ndarray, rcond: float) -> Iterator[Remark]:
        """Say which frequencies the inverse could not recover in full."""
        if (lost := conditions * rcond >= 1).any():
            yield Remark(
                "singular",
                Message(
                    "singular to {rcond}{:g}, and recovered only in part, at k={}",
                    rcond,
                    self._listed(lost),
                ),
            )
        if (weak := (conditions > _WEAK) & ~lost).any():
            yield Remark(
                "weak",
                Message(
                    "ill-conditioned at k={}: errors and edits grow up to {:.1g} times; "
                    "{eps} damps them",
                    self._listed(weak),
                    conditions[weak].max(),
                ),
            )

    def _listed(self, chosen: ndarray) -> str:
        bins = self.spectrum.bins[chosen]
        runs = np.split(bins, np.flatnonzero(np.diff(bins) > 1) + 1)
        words = [f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs]
        return f"{','.join(words)} (k=1 is {self.hertz_step:.4g} Hz)"
