"""The job of sfradonaa, sfradonsparse and sfsteer."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Treatment
from ..dataset import Dataset, Records, side_array
from ..diagnosis import aliasing_loss
from ..errors import RadonError, log
from ..geometry import Axis, Geometry
from ..grouping import Arrays, Members, in_groups
from ..inversion import Inversion
from ..memory import MB
from ..methods.base import Method
from ..methods.least_squares import IterativeLeastSquares, LeastSquares
from ..methods.sparse import Sparse
from ..methods.steer import Steer, weight_frequencies
from ..operators.choose import radon_operator
from ..operators.expanded import Basis, ExpandedOperator
from ..separation.zones import Zone, from_time
from ..settings import Settings
from ..spectra import Spectrum
from ..threads import most_in_flight, thread_count
from .base import MAIN, Job
from .curves import (
    CURVE_PARAMETERS,
    curve_to_remember,
    geometry_of,
    p_axis,
    p_axis_keys,
    refuse_huge_shifts,
)
from .offsets import Offsets
from .remembered import Keys, Opener, panel_keys

# Matrix entries that NumPy can build in the time it takes to import Numba.
_WORTH_KERNELS = 1.5e8


class RadonJob(Job):
    def __init__(self, settings: Settings, source: Dataset, opener: Opener) -> None:
        super().__init__(settings, source, opener)
        self.recall(*CURVE_PARAMETERS)
        if self.past.text("program") == "sfdrt" and (
            self.past.text("kernel") != "curve" or self.past.number("ks") or self.past.number("pad")
        ):
            raise RadonError("the panel comes from one of sfdrt's own kernels; use sfdrt adj=n")
        self.inverts = settings.adj and settings.inv is not False
        self.offsets = Offsets(settings, source, self.gathers, self.past, opener, self.budget)
        outline, traces = self.offsets.outline, self.offsets.count
        self.is_written = not self.inverts or settings.result == "model"
        self.is_default_axis = settings.adj and settings.p0 is None and settings.np is None
        self.widens = self.is_default_axis and not self.is_written
        self.widens &= (
            settings.mask is None and not settings.zone and not getattr(settings, "wout", 0)
        )
        lead, trail = self._pads()
        self.record_time = self.time
        if settings.adj:
            self.p = p_axis(settings, self.time, outline, traces, not self.widens)
        else:
            self.p, time = source.axis(2), self.time
            self.record_time = Axis(time.n - lead - trail, time.o + lead * time.d, time.d)
        self.outline = replace(
            geometry_of(settings, self.record_time, self.p, outline), lead=lead, trail=trail
        )
        self.tau = self.outline.tau
        refuse_huge_shifts(self._solved(self.outline))
        if settings.pcut == "auto" and not self.outline.curve.family.invariant:
            raise RadonError("pcut=auto follows flat primaries; apply NMO and use parab=y")
        self.basis = self._basis()
        self.method = self._method()
        self._fit_in_memory()
        self.open_side_inputs(traces)
        self.starts = None
        if settings.tstart is not None:
            opener = side_array if isinstance(settings.tstart, float) else opener
            self.starts = Records(opener("tstart", settings.tstart), 1, self.gathers, "one time")
        self._describe_products()
        self._operator = lru_cache(thread_count())(self._build_operator)
        linear = self.method.linear
        treatment = Treatment(
            robust=not linear if settings.robust is None else settings.robust,
            adapt=False if linear and settings.adapt is None else settings.adapt,
            remove_bias=not (linear and self.is_written),
            linear=linear and not settings.robust,
        )
        self.inversion = Inversion(
            self.method,
            treatment,
            self.is_written,
            self.is_default_axis,
            settings.robust is None and linear,
        )

    def transform(self, first: int, data: ndarray) -> Arrays:
        count, settings = len(data), self.settings
        offsets = self.offsets.take(first, count)
        weights = self.trace_weights(first, offsets.shape)
        numbers = np.arange(first, first + count)
        if self.inverts:
            rules = self.zone.rules(first, count) if self.zone else None
        else:
            zone = self.zone.take(first, count)[:, None] if self.zone else None

        def invert(members: Members) -> Arrays:
            x, given, w = offsets[members][0], data[members], weights[members]
            shown = self.geometry(x)
            if self.widens:
                shown = replace(shown, p=self.inversion.axis_for(shown.covering(), given[0], w[0]))
            zones = [
                Zone(shown, rules[n - first], settings.protect) if rules else None
                for n in numbers[members]
            ]
            outcomes = self.inversion.run(self._operator(x.tobytes(), shown.p), given, w, zones)
            for number, outcome in zip(numbers[members], outcomes, strict=True):
                self.remarks[number] = outcome.remarks
                if settings.verb and outcome.distrusted:
                    listed = " ".join(str(trace + 1) for trace in outcome.distrusted)
                    log.info("gather %d: distrusted traces %s", number + 1, listed)
            names = [n for n in outcomes[0].arrays if n in self.products or self.wanted(n)]
            return {name: np.stack([one.arrays[name] for one in outcomes]) for name in names}

        def apply(members: Members) -> Arrays:
            operator = self._operator(offsets[members][0].tobytes(), self.p)
            given, w = data[members], weights[members]
            if settings.adj:
                results = {
                    "panel": operator.adjoint(given * w[..., None] if self.weights else given)
                }
            else:
                results = {"panel": given.reshape(len(given), self.basis.count, self.p.n, -1)}
            if self.wanted("fit"):
                results["fit"] = operator.forward(results["panel"])
                if self.weights and not settings.adj:
                    results["fit"] *= w[..., None]
            if zone is not None:
                rejected = np.multiply(results["panel"], zone[members], dtype=np.float32)
                results |= {"noise": operator.forward(rejected), "zone": zone[members]}
            return results

        keys = np.column_stack([offsets, numbers * self.widens])
        results = in_groups(keys, invert if self.inverts else apply)
        if self.starts and "noise" in results:
            for noise, start in zip(results["noise"], self.starts.take(first, count), strict=True):
                noise[:] = from_time(noise, self.record_time, float(start[0]))
        if self.outline.antialias and "aa" not in settings.given | settings.remembered:
            for i in np.flatnonzero(numbers % 64 == 0):
                geometry = self._solved(self.geometry(offsets[i]))
                remarks = aliasing_loss(
                    geometry, data[i][: self.p.n] if not settings.adj else data[i], not settings.adj
                )
                self.remarks.setdefault(first + int(i), []).extend(remarks)
        return results

    def _pads(self) -> tuple[int, int]:
        """Samples of tau before and after the record."""
        pads, time, past = self.settings.tpad, self.time, self.past
        if pads is None:
            if not past.text("t0"):
                return 0, 0
            lead = round((past.number("t0") - time.o) / time.d)
            return max(lead, 0), max(time.n - lead - int(past.number("nt")), 0)
        if len(pads) > 2:
            raise RadonError("tpad= takes one value, or two: before,after")
        lead, trail = (int(np.ceil(pad / time.d - 1e-6)) for pad in (pads[0], pads[-1]))
        if not self.settings.adj and lead + trail >= time.n:
            raise RadonError("tpad= leaves nothing of the panel's length for the record")
        return lead, trail

    def _solved(self, shown: Geometry) -> Geometry:
        return shown if self.is_written else shown.covering()

    def geometry(self, offsets: ndarray) -> Geometry:
        return replace(self.outline, offsets=offsets)

    def _build_operator(self, offsets: bytes, p: Axis) -> ExpandedOperator:
        geometry = self._solved(replace(self.geometry(np.frombuffer(offsets)), p=p))
        return ExpandedOperator(radon_operator(geometry, self.compiled), self.basis)

    def _basis(self) -> Basis:
        settings, past = self.settings, self.past
        if self.panels_in > 1 and (kind := past.text("basis")):
            return Basis(kind, self.panels_in, past.number("xlow"), past.number("xhigh"))
        order, patches = getattr(settings, "order", 1), getattr(settings, "xpatches", 1)
        if order == patches == 1 or not (settings.adj or self.panels_in > 1):
            return Basis()
        x = self.outline.curve.fold(self.outline.offsets)
        low, high = settings.interval("xspan") or (float(x.min()), float(x.max()))
        return Basis("legendre" if order > 1 else "patches", order * patches, low, high)

    def _method(self) -> Method:
        kind: type[Method] = LeastSquares if self.outline.in_frequency else IterativeLeastSquares
        kind = {"sfradonsparse": Sparse, "sfsteer": Steer}.get(self.settings.program.name, kind)
        if kind is IterativeLeastSquares and self.settings.beta:
            raise RadonError("beta= needs a time-invariant curve and interp=sinc")
        return kind(self.settings, self.basis, self.gathers)

    def _fit_in_memory(self) -> None:
        """Choose the batch, the room for factorizations, and whether to load kernels."""
        nx, slopes, spectrum = (
            self.offsets.count,
            self.p.n,
            Spectrum.padded(self._solved(self.outline)),
        )
        method, threads = self.method, thread_count()
        copies = method.copies if self.inverts else Method.copies
        copies += self.wanted("fit") + 1.5 * self.wanted("noise")
        gather = 4 * spectrum.nfft * (nx + slopes * self.basis.count) * copies
        tables = 20 * nx * spectrum.size + 80 * nx * slopes + 4 * MB
        self.budget.require(gather + tables, "use a smaller np= or shorter traces")
        passes = self.gathers if self.offsets.records.shared is None else self.gathers / 8
        work = max(passes, 1) * nx * slopes * spectrum.size * (4 if self.inverts else 1)
        required = (self.inverts and method.needs_kernels) or not self.outline.in_frequency
        self.compiled = required or (work > _WORTH_KERNELS and self.budget.affords_numba)
        room = self.budget.for_arrays(self.compiled) - threads * tables
        bank = 8 * nx * slopes * spectrum.size
        if self.inverts and isinstance(method, LeastSquares):
            # A line whose noise lies between two steps of the damping needs two.
            banks = min(max(2, 0.45 * room // bank), (room - 8 * gather) // bank)
            method.keep_bytes = int(max(banks, 0)) * bank
        best = method.best_batch() if self.inverts else 16
        in_flight = gather * most_in_flight()
        self.batch = int(max(1, min(best, (room - method.keep_bytes) // in_flight)))

    def _describe_products(self) -> None:
        settings, source, nt = self.settings, self.source, self.record_time.n
        p_keys = p_axis_keys(self.outline, source.string("unit1"), self.offsets.unit)
        if settings.adj and settings.result == "model":
            main = self.product(*self._panel(p_keys), is_panel=True)
        else:
            keys = (
                {}
                if settings.adj
                else self.offsets.axis_keys() | {"n1": nt, "o1": self.record_time.o}
            )
            main = self.product((self.offsets.count, nt), keys)
        self.products = {MAIN: main}
        if settings.zone:
            self.products["zone"] = self.product((self.p.n, self.tau.n), p_keys | self._tau_keys())
        if getattr(settings, "wout", None):
            if not self.inverts:
                raise RadonError("wout= needs an inversion: adj=y inv=y")
            f = weight_frequencies(self.time)
            keys = {"n1": f.n, "o1": f.o, "d1": f.d, "label1": "Frequency", "unit1": "Hz"}
            self.products["wout"] = self.product((self.p.n, f.n), keys | p_keys)

    def _tau_keys(self) -> Keys:
        return {} if self.tau == self.time else {"n1": self.tau.n, "o1": self.tau.o}

    def _panel(self, p_keys: Keys) -> tuple[tuple[int, ...], Keys]:
        basis = self.basis
        remembered = curve_to_remember(self.settings, self.outline) | self.offsets.to_remember()
        remembered |= {"kernel": "curve", "program": self.settings.program.name}
        remembered |= {"panels": basis.count, "weight": None}
        if self.tau != self.time:
            remembered |= {"t0": self.time.o, "nt": self.time.n}
        p_keys = p_keys | self._tau_keys()
        if basis.count == 1:
            return (self.p.n, self.tau.n), p_keys | panel_keys(remembered)
        remembered |= {"basis": basis.kind, "xlow": basis.low, "xhigh": basis.high}
        label = "Patch" if basis.kind == "patches" else "Degree"
        axis = {"n3": basis.count, "o3": 0, "d3": 1, "label3": label, "unit3": ""}
        return (basis.count, self.p.n, self.tau.n), p_keys | axis | panel_keys(remembered)
