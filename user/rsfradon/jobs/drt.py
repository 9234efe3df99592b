"""The job of sfdrt."""

import numpy as np
from numpy import ndarray

from ..beylkin.transform import Inversion, Transform
from ..dataset import Dataset
from ..errors import RadonError, log
from ..geometry import Axis
from ..grouping import Arrays, Members, in_groups
from ..memory import MB
from ..settings import Settings
from ..spectra import Spectrum
from ..threads import most_in_flight, thread_count
from .base import MAIN, Job
from .curves import CURVE_PARAMETERS
from .drt_kernels import KernelMaker, kernel_files, kernel_kind
from .offsets import Offsets
from .remembered import Keys, Opener, Remembered, file_mark, panel_keys, path_mark

# Singular values that rounding would swamp, in a panel of floats and of doubles.
_RCOND = {4: 1e-5, 8: 1e-11}
# A mask is a far larger disturbance than rounding.
_RCOND_FOR_MASKS = 0.2
# From this condition number, a panel of floats no longer returns five digits.
_WEAK = 1e3


class DrtJob(Job):
    def __init__(self, settings: Settings, source: Dataset, opener: Opener) -> None:
        super().__init__(settings, source, opener)
        self.dtype = np.float64
        self.inverts = not settings.adj if settings.inv is None else settings.inv
        if self.past.text("program") not in (None, "sfdrt"):
            if self.inverts:
                raise RadonError(
                    f"the panel is from {self.past.text('program')}; use that to go back"
                )
            self.past = Remembered(None)
        kind = kernel_kind(settings, self.past)
        self.recall("ks", "pad", "aa", *CURVE_PARAMETERS[:3] * (kind == "curve"))
        self.tau = Axis(self.time.n + settings.pad * settings.adj, self.time.o, self.time.d)
        self.samples = self.tau.n - settings.pad
        if not settings.adj and self.past.number("nt", self.tau.n) != self.tau.n:
            raise RadonError("the panel's length has changed; mute a panel, but do not window it")
        if self.samples < 1:
            raise RadonError(f"pad={settings.pad} is not less than the panel's n1={self.tau.n}")
        files = kernel_files(settings, self.past, opener)
        if kind != "curve" and not settings.adj and not self.past.text("nx"):
            # These kernels count traces and need no offsets.
            count = files[kind].shape[0] if kind in files else None
            settings.remembered |= {"nx": count, "ox": 0.0, "dx": 1.0}
        self.offsets = Offsets(settings, source, self.gathers, self.past, opener, self.budget)
        self.maker = KernelMaker(settings, kind, files, self.tau, self.offsets, self._given_p())
        self.p, self.shape = self.maker.p, (self.maker.p.n, self.offsets.count)
        self.spectrum = self._band()
        self.inversion = self._inversion()
        self._fit_in_memory()
        self.open_side_inputs(self.offsets.count)
        self._describe_products()
        self._last: tuple[bytes, Transform] | None = None
        self._worst = np.zeros(self.spectrum.size)

    def transform(self, first: int, data: ndarray) -> Arrays:
        settings, indices = self.settings, np.arange(first, first + len(data))
        offsets = self.offsets.take(first, len(data))
        weights = self.trace_weights(first, offsets.shape)
        zone = self.zone.take(first, len(data)) if self.zone else None
        keys = np.column_stack([offsets, weights, indices * self.maker.varies])
        if settings.adj:
            data = np.pad(data, [(0, 0), (0, 0), (0, settings.pad)])

        def run(members: Members) -> Arrays:
            given, one = data[members], int(indices[members][0] - first)
            transform = self._transform(
                keys[one], offsets[one], weights[one], first + one, given[0]
            )
            back = transform.invert if settings.adj or self.inverts else transform.backproject
            to_panel = transform.invert_backprojection if self.inverts else transform.stack
            results = {"panel": to_panel(given) if settings.adj else given}
            if self.wanted("fit"):
                results["fit"] = back(results["panel"])[..., : self.samples]
            if zone is not None:
                results["noise"] = back(results["panel"] * zone[members])[..., : self.samples]
            np.maximum(self._worst, transform.conditions, out=self._worst)
            if "cond" in self.products:
                results["cond"] = np.tile(transform.measure_conditions(), (len(given), 1))
            if "semblance" in self.products:
                assert transform.kernel.amplitudes is not None
                results["semblance"] = transform.kernel.amplitudes / np.where(
                    weights[one] > 0, weights[one], 1
                )
            return results

        return in_groups(keys, run)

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
        return f"{','.join(words)} (k=1 is {1 / (self.tau.n * self.tau.d):.4g} Hz)"

    def _transform(
        self, key: ndarray, offsets: ndarray, weights: ndarray, index: int, gather: ndarray
    ) -> Transform:
        last = self._last
        if last is None or last[0] != key.tobytes():
            kernel = self.maker.kernel(offsets, weights, index, gather)
            transform = Transform(kernel, self.spectrum, self.shape, self.inversion, self._keep)
            last = self._last = (key.tobytes(), transform)
        return last[1]

    def _given_p(self) -> Axis | None:
        """As remembered, since Madagascar's programs round an axis to six digits."""
        if self.settings.adj:
            return None
        axis, past = self.source.axis(2), self.past
        if past.number("np", axis.n) != axis.n:
            raise RadonError("the panel's n2 has changed; mute a panel, but do not window it")
        if not past.text("np") and self.settings.p0 is not None and self.settings.dp is not None:
            return Axis(axis.n, self.settings.p0, self.settings.dp)
        return Axis(axis.n, past.number("p0", axis.o), past.number("dp", axis.d))

    def _band(self) -> Spectrum:
        settings, n, dt = self.settings, self.tau.n, self.tau.d
        settings.refuse_together("kmin", "fmin")
        settings.refuse_together("kmax", "fmax")
        if not {"fmin", "fmax"} & settings.given.keys():
            self.recall("kmin", "kmax")
        band = Spectrum.banded(n, dt, n, settings.fmin, settings.fmax or np.inf)
        first = band.first if settings.kmin is None else settings.kmin
        last = band.last if settings.kmax is None else settings.kmax
        if not first <= last <= n // 2:
            raise RadonError(f"kmin={first} and kmax={last} must be in order, within 0..{n // 2}")
        return Spectrum(n, dt, n, first, last)

    def _inversion(self) -> Inversion:
        settings = self.settings
        if settings.inverse == "rho" and (self.maker.kind == "template" or min(self.shape) < 2):
            raise RadonError(
                "inverse=rho needs lines or curves, and at least two traces and slopes"
            )
        exact_panel = not settings.adj and self.source.is_double
        rcond = _RCOND_FOR_MASKS if self.wanted("noise") else _RCOND[8 if exact_panel else 4]
        rcond = rcond if settings.rcond is None else settings.rcond
        return Inversion(settings.inverse, max(rcond, 1e-15), settings.eps**2)

    def _fit_in_memory(self) -> None:
        entries = self.shape[0] * self.shape[1]
        gather = 8 * self.tau.n * sum(self.shape) * 4
        dual = self.shape[0] ** 2 * (self.settings.inverse == "dual")
        work = 128 * (entries + self.shape[1] ** 2 + dual) + 16 * MB
        self.budget.require(gather + work, "use a smaller np= or shorter traces")
        room = self.budget.for_arrays(with_numba=False) - thread_count() * work
        banks = 16 * entries * self.spectrum.size * (1 + (self.settings.result != "model"))
        shared = self.offsets.records.shared is not None and not self.maker.varies
        shared &= self.settings.weight is None
        self._keep = shared and self.gathers * gather > room - banks > 4 * gather
        self.batch = int(max(1, (room - banks * self._keep) // (gather * most_in_flight())))

    def _describe_products(self) -> None:
        settings, source = self.settings, self.source
        p_keys = self.maker.axis_keys(source.string("unit1"), self.offsets.unit)
        if settings.adj and settings.result == "model":
            keys = p_keys | {"n1": self.tau.n} | panel_keys(self._to_remember())
            main = self.product((self.p.n, self.tau.n), keys, is_panel=True)
        else:
            keys = {} if settings.adj else self.offsets.axis_keys() | {"n1": self.samples}
            main = self.product((self.offsets.count, self.samples), keys)
        self.products = {MAIN: main}
        if settings.cond:
            step = 1 / (self.tau.n * self.tau.d)
            keys = _axis(1, self.spectrum.size, self.spectrum.first * step, step, "Frequency", "Hz")
            self.products["cond"] = self.product((1, self.spectrum.size), keys | _axis(2, 1))
        if settings.semblance and settings.adj:
            keys = _axis(1, self.shape[1], label="Trace") | p_keys | _axis(3, 1)
            self.products["semblance"] = self.product((1, *self.shape), keys)

    def _to_remember(self) -> Keys:
        values = self.maker.to_remember() | self.offsets.to_remember()
        values |= {"program": "sfdrt", "panels": 1, "nt": self.tau.n, "pad": self.settings.pad}
        values |= {"kmin": self.spectrum.first, "kmax": self.spectrum.last}
        values["weight"] = file_mark(self.weights.dataset if self.weights else None)
        if isinstance(self.settings.semblance, str):
            values["amp"] = path_mark(self.settings.semblance)
        return values


def _axis(i: int, n: int, o: float = 0, d: float = 1, label: str = "", unit: str = "") -> Keys:
    return {f"n{i}": n, f"o{i}": o, f"d{i}": d, f"label{i}": label, f"unit{i}": unit}
