"""Which kernel sfdrt uses, from its settings or from a panel's header."""

from collections.abc import Collection

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.dataset import Dataset, Records
from ...formats.remembered import Remembered, file_mark
from ...formats.source import Keys
from ...gather.default_axes import Request, Requests, with_default_axes
from ...geometry import Axis, Geometry
from ...methods.beylkin.matrices import centred, lines, semblance
from ...methods.beylkin.transform import Kernel
from ...operators.choose import refuse_huge_shifts
from ...options.methods import BeylkinOptions
from ...options.program import Options
from ..inputs import Inputs
from ..lines.base import Line
from .curves import curve_to_remember, geometry_of
from .labels import p_axis_keys

_PHYSICAL = ("p0", "dp", "curve", "parab", "x0", "offset")
FILES = ("phase", "template", "amp")


def kernel_kind(given: Collection[str], remembered: Remembered) -> str:
    """Return the kind of kernel that is asked for: lines, curve, phase or template."""
    for kind in ("phase", "template"):
        if kind in given:
            return kind
    if "sigma" in given:
        return "lines"
    return "curve" if set(_PHYSICAL) & set(given) else remembered.text("kernel") or "lines"


def kernel_files(inputs: Inputs, options: Options[BeylkinOptions]) -> dict[str, Dataset]:
    """Return the files of phase=, template= and amp=, as given or as the panel remembers them."""
    physical = [name for name in _PHYSICAL if name in options.given]
    options.refuse_together("sigma", "phase", "template", *physical[:1])
    options.refuse_together("template", "ks")
    options.refuse_together("template", "semblance")
    options.refuse_together("amp", "semblance")
    own = options.method
    amp = own.semblance if own.amp is None and not options.task.adj else own.amp
    given = {"phase": own.phase, "template": own.template, "amp": amp}
    return {name: found for name, value in given.items() if (found := inputs.file(name, value))}


class KernelMaker:
    """The maker holds the p axis, and makes a Kernel for each gather.

    `period` is the padded time axis.
    """

    def __init__(
        self,
        options: Options[BeylkinOptions],
        kind: str,
        files: dict[str, Dataset],
        period: Axis,
        line: Line,
        given_p: Axis | None,
    ) -> None:
        self.options, self.kind, self.files, self.period = options, kind, files, period
        self.traces, self.shift = line.fold, options.method.ks or 0.0
        self.from_data = bool(options.task.adj and options.method.semblance)
        self.geometry: Geometry | None = None
        if kind == "lines":
            self.p = self._slopes(given_p)
        elif kind == "curve":
            self.geometry = self._curves(given_p, line)
            self.p = self.geometry.p
            refuse_huge_shifts(self.geometry)
        else:
            self.p = Axis(files[kind].shape[1], -(files[kind].shape[1] // 2))
        if given_p and given_p.n != self.p.n:
            raise RadonError(f"the panel has n2={given_p.n}, but the kernel has {self.p.n} slopes")
        if options.curve.aa and kind == "template":
            raise RadonError("aa=y cannot apply to template=")
        self.table = self._records(kind, 1) if kind in files else None
        self.amplitudes = self._records("amp", line.count) if "amp" in files else None

    @property
    def varies(self) -> bool:
        """Say whether each gather has amplitudes of its own."""
        return bool(self.from_data or (self.amplitudes and self.amplitudes.shared is None))

    def kernel(self, offsets: ndarray, weights: ndarray, index: int, gather: ndarray) -> Kernel:
        """Return the kernel of the gather that has this number along the line."""
        shape, amplitudes = (-1, self.p.n, self.traces), np.ones((1, 1, 1))
        table = None if self.table is None else self.table.take(0, 1).reshape(shape).astype("f8")
        if self.amplitudes is not None:
            amplitudes = self.amplitudes.take(index, 1).reshape(shape).astype("f8")
        if self.kind == "template":
            return Kernel(templates=table, amplitudes=amplitudes * weights)
        if table is None:
            table = np.outer(self.p.values, self._samples_per_p(offsets))[None]
        if self.from_data:
            amplitudes = semblance(gather, table[0])[None]
        steps = self._steps(table[0], offsets) if self.options.curve.aa else None
        return Kernel(table, None, amplitudes * weights, steps, self.shift)

    def axis_keys(self, time_unit: str | None, offset_unit: str | None) -> Keys:
        if self.geometry:
            return p_axis_keys(self.geometry, time_unit, offset_unit)
        label, unit = ("Slope", "samples/trace") if self.kind == "lines" else ("Curve", "")
        return {"n2": self.p.n, "o2": self.p.o, "d2": self.p.d, "label2": label, "unit2": unit}

    def to_remember(self) -> Keys:
        values: Keys = {"kernel": self.kind, "ks": self.shift, "aa": self.options.curve.aa}
        values |= {"np": self.p.n, "p0": self.p.o, "dp": self.p.d}
        if self.geometry:
            values |= curve_to_remember(self.options.curve, self.geometry)
        return values | {name: file_mark(self.files.get(name)) for name in FILES}

    def _curves(self, stored: Axis | None, line: Line) -> Geometry:
        """Return the geometry of curves in physical units, on the stored p axis or a new one."""
        geometry = geometry_of(self.options, self.period, stored or Axis(1), line.extent)
        if stored:
            return geometry
        given = self.options.panel
        requests = Requests(Request(given.np, given.p0, given.dp), Request(), Request())
        geometry = with_default_axes(geometry, requests, line.fold, is_written=True)
        if None in requests.p:
            p = geometry.p
            log.info("p axis chosen from the geometry: np=%d p0=%.9g dp=%.9g", p.n, p.o, p.d)
        return geometry

    def _slopes(self, given: Axis | None) -> Axis:
        """Return the slopes of lines in index units, and choose ks where neither is given."""
        options, own = self.options, self.options.method
        if given and "ks" in options.recalled and "sigma" not in options.given:
            return given
        count = given.n if given else options.panel.np
        count, sigma, self.shift = lines(self.traces, self.period.n, count, own.sigma, own.ks)
        if own.sigma is None:
            log.info("lines chosen: np=%d sigma=%.9g ks=%.9g", count, sigma, self.shift)
        return Axis(count, -(count // 2) * sigma, sigma)

    def _samples_per_p(self, offsets: ndarray) -> ndarray:
        if self.geometry:
            return self.geometry.curve.g(offsets) / self.period.d
        return centred(self.traces)

    def _records(self, name: str, gathers: int | None) -> Records:
        dataset, bins = self.files[name], self.period.n // 2 + 1
        traces, slopes, depth = dataset.shape[:3]
        if (traces, slopes) != (self.traces, self.p.n):
            raise RadonError(
                f"{dataset.name} has n1={traces} n2={slopes}; "
                f"expected {self.traces} traces and {self.p.n} slopes"
            )
        if name == "template" and (depth % 2 == 0 or depth > self.period.n):
            raise RadonError(f"{dataset.name} needs an odd n3, for lags -M..M, within the period")
        if name != "template" and depth not in (1, bins):
            raise RadonError(f"{dataset.name} has n3={depth}; expected 1, or {bins} frequencies")
        return Records(dataset, traces * slopes * depth, gathers, "one kernel")

    def _steps(self, phases: ndarray, offsets: ndarray) -> ndarray:
        if self.geometry:
            return np.outer(abs(self.p.values), self.geometry.curve.g_step(offsets)) / self.period.d
        return abs(np.gradient(phases, axis=1)) if self.traces > 1 else 0 * phases
