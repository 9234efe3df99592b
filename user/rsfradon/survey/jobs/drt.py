"""The job of Beylkin's transform, whose kernel may come from files."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...base.threads import thread_count
from ...dsp.spectra import Spectrum
from ...formats.remembered import Remembered, file_mark, panel_keys, path_mark
from ...formats.source import Keys, Product
from ...gather.plain import Applied
from ...geometry import Axis, Curve, Gather, Geometry
from ...methods.beylkin.method import Beylkin
from ...methods.beylkin.transform import Transform
from ...options.methods import BeylkinOptions
from ...options.program import Values
from ...separation.zones import Zone
from ..inputs import Inputs, seconds_per_unit
from ..lines.choose import open_line
from ..planning.drt_kernels import KernelMaker, kernel_files, kernel_kind
from ..planning.labels import axis_keys
from ..planning.products import MAIN
from ..tables.zone_rules import ZoneRules
from .base import Job
from .finished import Finished, in_groups, relative_misfit

# From this condition number, a panel of floats no longer returns five digits.
_WEAK = 1e3


class DiscreteJob(Job[BeylkinOptions, Gather]):
    """This job runs sfdrt. Gathers that share a kernel share its matrices and their inverses."""

    dtype = np.float64

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        options, task = self.options, self.task
        self.method = Beylkin(options.method)
        self.inverts = not task.adj if task.inv is None else task.inv
        self.separates = task.subtracts
        kind, files = kernel_kind(options.given, inputs.remembered), kernel_files(inputs, options)
        if kind != "curve" and not task.adj and not inputs.remembered.text("nx"):
            # These kernels count traces and need no offsets.
            count = files[kind].shape[0] if kind in files else None
            self.inputs = replace(inputs, fallback_axis=(count, 0.0, 1.0))
        self.line = open_line(self.inputs)
        if doubt := next(self.line.doubts(), None):
            log.warning("%s", doubt)
        self.tau = self._period()
        self.samples = self.tau.n - options.method.pad
        self.maker = KernelMaker(options, kind, files, self.tau, self.line, self._given_p())
        self.p, self.shape = self.maker.p, (self.maker.p.n, self.line.fold)
        self.spectrum = self._band()
        self.inversion = self.method.inversion(
            has_curves=kind != "template" and min(self.shape) > 1,
            is_masked=self.separates,
            is_double=not task.adj and inputs.source.is_double,
        )
        self._fit_in_memory()
        self.zones = None
        if self.separates:
            self.zones = ZoneRules(
                inputs, self.line, Geometry(self.tau, self.p, Curve(), np.zeros(1))
            )
            if self.zones.is_spectral:
                raise RadonError("sfdrt takes no mask by frequency")
        self._hertz_step = 1 / (self.tau.n * self.tau.d * seconds_per_unit(inputs.source))
        self.products = self._products()
        self._last: tuple[object, Transform] | None = None
        self._worst = np.zeros(self.spectrum.size)

    @classmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        if (program := remembered.text("program")) not in (None, "sfdrt"):
            if given.get("inv", True) or remembered.number("format") > 1:
                raise RadonError(f"the panel is from {program}; use that to go back")
            remembered = Remembered(None)
        names = ["ks", "pad", "aa"]
        if kernel_kind(given, remembered) == "curve":
            names += ["curve", "x0", "depth"]
        if not {"fmin", "fmax"} & given.keys():
            names += ["kmin", "kmax"]
        return remembered, remembered.texts(names)

    def prepare(self, gather: Gather) -> Gather:
        return gather

    def transform(self, gathers: list[Gather]) -> list[Finished]:
        return in_groups(gathers, self._kernel_key, self._apply)

    def cost(self, traces: int) -> float:
        if traces != self.line.fold:
            raise RadonError(
                f"sfdrt needs gathers of one size, and there are some of {traces} and of "
                f"{self.line.fold} traces; use one of the other programs"
            )
        return 0.0

    def _kernel_key(self, gather: Gather) -> tuple[bytes, bytes, int]:
        return (
            gather.offsets.tobytes(),
            _weights(gather).tobytes(),
            gather.number * self.maker.varies,
        )

    def _period(self) -> Axis:
        """Return the time axis on which the transform is periodic: the record's, and pad= more."""
        time, pad = self.line.time, self.options.method.pad
        if self.task.adj:
            return replace(time, n=time.n + pad)
        if self.inputs.remembered.number("nt", time.n) != time.n:
            raise RadonError("the panel's length has changed; mute a panel, but do not window it")
        if pad >= time.n:
            raise RadonError(f"pad={pad} is not less than the panel's n1={time.n}")
        return time

    def _apply(self, gathers: list[Gather]) -> list[Finished]:
        """Transform gathers that share a kernel."""
        given, adj = np.stack([gather.samples for gather in gathers]), self.task.adj
        if adj:
            given = np.pad(given, [(0, 0), (0, 0), (0, self.options.method.pad)])
        transform = self._transform(gathers[0], given[0])
        back = transform.invert if adj or self.inverts else transform.backproject
        to_panel = transform.invert_backprojection if self.inverts else transform.stack
        panels = to_panel(given) if adj else given
        fits: Any = [None] * len(gathers)
        noises = fits
        if self.task.result == "fit" or self.options.run.verb or not adj:
            fits = back(panels)[..., : self.samples]
        if self.zones:
            zones = [self._zone(self.zones, gather) for gather in gathers]
            noises = back(panels * zones)[..., : self.samples]
        np.maximum(self._worst, transform.conditions, out=self._worst)
        sides = self._side_results(transform, _weights(gathers[0]))
        return [
            Finished(
                gather,
                {MAIN: Applied(gather, adj, panel, fit, noise).result(self.task.result), **sides},
                misfit=relative_misfit(gather, fit) if adj and fit is not None else None,
            )
            for gather, panel, fit, noise in zip(gathers, panels, fits, noises, strict=True)
        ]

    def _zone(self, rules: ZoneRules, gather: Gather) -> ndarray:
        """Return the weights of a gather's rejected zone."""
        axes = Geometry(replace(self.tau, o=gather.time.o), self.p, Curve(), gather.offsets)
        ones = np.ones((1, self.p.n, self.tau.n), np.float32)
        return Zone(rules.rule(gather)).reject(ones, axes, None).weights

    def _side_results(self, transform: Transform, weights: ndarray) -> dict[str, ndarray]:
        sides = {"cond": transform.measure_conditions()} if "cond" in self.products else {}
        if "semblance" in self.products:
            assert transform.kernel.amplitudes is not None
            sides["semblance"] = transform.kernel.amplitudes / np.where(weights > 0, weights, 1)
        return sides

    def finish(self) -> None:
        """Say which frequencies the inverse could not recover in full."""
        lost = self._worst * self.inversion.rcond >= 1
        weak = (self._worst > _WEAK) & ~lost
        if lost.any():
            log.warning(
                "singular to rcond=%g, and recovered only in part, at k=%s",
                self.inversion.rcond,
                self._listed(lost),
            )
        if weak.any():
            log.warning(
                "ill-conditioned at k=%s: errors and edits grow up to %.1g times; eps= damps them",
                self._listed(weak),
                self._worst[weak].max(),
            )

    def _listed(self, chosen: ndarray) -> str:
        bins = self.spectrum.bins[chosen]
        runs = np.split(bins, np.flatnonzero(np.diff(bins) > 1) + 1)
        words = [f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs]
        return f"{','.join(words)} (k=1 is {self._hertz_step:.4g} Hz)"

    def _transform(self, gather: Gather, padded: ndarray) -> Transform:
        last, key = self._last, self._kernel_key(gather)
        if last is None or last[0] != key:
            kernel = self.maker.kernel(gather.offsets, _weights(gather), gather.number, padded)
            transform = Transform(kernel, self.spectrum, self.shape, self.inversion, self._keep)
            last = self._last = (key, transform)
        return last[1]

    def _given_p(self) -> Axis | None:
        """Return the p axis as it is remembered, since Madagascar rounds an axis to six digits."""
        if self.task.adj:
            return None
        axis = self.inputs.source.axis(2)
        remembered = self.inputs.remembered
        given = self.options.panel
        if remembered.number("np", axis.n) != axis.n:
            raise RadonError("the panel's n2 has changed; mute a panel, but do not window it")
        if not remembered.text("np") and given.p0 is not None and given.dp is not None:
            return Axis(axis.n, given.p0, given.dp)
        return Axis(axis.n, remembered.number("p0", axis.o), remembered.number("dp", axis.d))

    def _band(self) -> Spectrum:
        options, own, n, dt = self.options, self.options.method, self.tau.n, self.tau.d
        options.refuse_together("kmin", "fmin")
        options.refuse_together("kmax", "fmax")
        band = Spectrum.banded(n, dt, n, options.curve.fmin, options.curve.fmax or np.inf)
        first = band.first if own.kmin is None else own.kmin
        last = band.last if own.kmax is None else own.kmax
        if not first <= last <= n // 2:
            raise RadonError(f"kmin={first} and kmax={last} must be in order, within 0..{n // 2}")
        return Spectrum(n, dt, n, first, last)

    def _fit_in_memory(self) -> None:
        budget = self.inputs.budget
        needs = self.method.needs(*self.shape, self.tau.n, self.spectrum.size)
        budget.require(needs.gather + needs.thread, "use a smaller np= or shorter traces")
        room = budget.for_arrays(with_numba=False) - thread_count() * needs.thread
        kept = needs.matrices * (1 + (self.task.result != "model"))
        shared = self.line.is_uniform and not self.maker.varies and self.options.line.weight is None
        whole = self.line.likely_count * needs.gather
        self._keep = shared and whole > room - kept > 4 * needs.gather
        self.batch = int(max(1, (room - kept * self._keep) // needs.gather))

    def _products(self) -> dict[str, Product]:
        line, own, task = self.line, self.options.method, self.task
        p_keys = self.maker.axis_keys(line.source.string("unit1"), line.offset_unit)
        if task.adj and task.result == "model":
            keys = p_keys | {"n1": self.tau.n} | panel_keys(self._to_remember())
            products = {MAIN: line.product((self.p.n, self.tau.n), keys)}
        else:
            products = {MAIN: line.gather_product(replace(self.tau, n=self.samples))}
        if own.cond:
            step = self._hertz_step
            hertz = Axis(self.spectrum.size, self.spectrum.first * step, step)
            keys = axis_keys(1, hertz, "Frequency", "Hz") | axis_keys(2, Axis(1))
            products["cond"] = line.product((1, hertz.n), keys)
        if own.semblance and task.adj:
            keys = axis_keys(1, Axis(line.fold), "Trace") | p_keys | axis_keys(3, Axis(1))
            products["semblance"] = line.product((1, *self.shape), keys)
        return products

    def _to_remember(self) -> Keys:
        own, values = self.options.method, self.maker.to_remember() | self.line.to_remember()
        values |= {"program": "sfdrt", "panels": 1, "nt": self.tau.n, "pad": own.pad}
        values |= {"kmin": self.spectrum.first, "kmax": self.spectrum.last}
        values["weight"] = file_mark(self.inputs.weights)
        if isinstance(own.semblance, str):
            values["amp"] = path_mark(own.semblance)
        return values


def _weights(gather: Gather) -> ndarray:
    return np.ones(len(gather.offsets), np.float32) if gather.weights is None else gather.weights
