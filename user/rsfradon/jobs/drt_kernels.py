"""Which kernel sfdrt uses, from its settings or from a panel's header."""

import numpy as np
from numpy import ndarray

from ..beylkin.matrices import centred, semblance
from ..beylkin.transform import Kernel
from ..dataset import Dataset, Records
from ..errors import RadonError, log
from ..geometry import Axis, Geometry
from ..settings import Settings
from .curves import curve_to_remember, geometry_of, p_axis, p_axis_keys, refuse_huge_shifts
from .offsets import Offsets
from .remembered import Keys, Opener, Remembered, file_mark

_PHYSICAL = ("p0", "dp", "curve", "parab", "x0", "offset")
FILES = ("phase", "template", "amp")


def kernel_kind(settings: Settings, past: Remembered) -> str:
    """lines, curve, phase or template."""
    physical = [name for name in _PHYSICAL if name in settings.given]
    settings.refuse_together("sigma", "phase", "template", *physical[:1])
    settings.refuse_together("template", "ks")
    settings.refuse_together("template", "semblance")
    settings.refuse_together("amp", "semblance")
    for kind in ("phase", "template"):
        if kind in settings.given:
            return kind
    if "sigma" in settings.given:
        return "lines"
    return "curve" if physical else past.text("kernel") or "lines"


def kernel_files(settings: Settings, past: Remembered, opener: Opener) -> dict[str, Dataset]:
    files = {}
    for name in FILES:
        given = getattr(settings, name)
        if name == "amp" and not settings.adj and given is None:
            given = settings.semblance
        if dataset := past.file(name, opener) if given is None else opener(name, given):
            files[name] = dataset
    return files


class KernelMaker:
    """The p axis, and a Kernel for each gather. `period` is the padded time axis."""

    def __init__(
        self,
        settings: Settings,
        kind: str,
        files: dict[str, Dataset],
        period: Axis,
        offsets: Offsets,
        given_p: Axis | None,
    ) -> None:
        self.settings, self.kind, self.files, self.period = settings, kind, files, period
        self.traces, self.shift = offsets.count, settings.ks or 0.0
        self.outline: Geometry | None = None
        if kind == "lines":
            self.p = self._slopes(given_p)
        elif kind == "curve":
            self.p = given_p or p_axis(settings, period, offsets.outline, self.traces)
            self.outline = geometry_of(settings, period, self.p, offsets.outline)
            refuse_huge_shifts(self.outline)
        else:
            self.p = Axis(files[kind].shape[1], -(files[kind].shape[1] // 2))
        if given_p and given_p.n != self.p.n:
            raise RadonError(f"the panel has n2={given_p.n}, but the kernel has {self.p.n} slopes")
        if settings.aa and kind == "template":
            raise RadonError("aa=y cannot apply to template=")
        self.table = self._records(kind, 1) if kind in files else None
        self.amplitudes = self._records("amp", offsets.gathers) if "amp" in files else None

    @property
    def varies(self) -> bool:
        """Whether each gather has amplitudes of its own."""
        from_data = self.settings.adj and self.settings.semblance
        return bool(from_data or (self.amplitudes and self.amplitudes.shared is None))

    def kernel(self, offsets: ndarray, weights: ndarray, index: int, gather: ndarray) -> Kernel:
        shape, amplitudes = (-1, self.p.n, self.traces), np.ones((1, 1, 1))
        table = None if self.table is None else self.table.take(0, 1).reshape(shape).astype("f8")
        if self.amplitudes is not None:
            amplitudes = self.amplitudes.take(index, 1).reshape(shape).astype("f8")
        if self.kind == "template":
            return Kernel(templates=table, amplitudes=amplitudes * weights)
        if table is None:
            g = (
                self.outline.curve.g(offsets) / self.period.d
                if self.outline
                else centred(self.traces)
            )
            table = np.outer(self.p.values, g)[None]
        if self.settings.adj and self.settings.semblance:
            amplitudes = semblance(gather, table[0])[None]
        steps = self._steps(table[0], offsets) if self.settings.aa else None
        return Kernel(table, None, amplitudes * weights, steps, self.shift)

    def axis_keys(self, time_unit: str | None, offset_unit: str | None) -> Keys:
        if self.outline:
            return p_axis_keys(self.outline, time_unit, offset_unit)
        label, unit = ("Slope", "samples/trace") if self.kind == "lines" else ("Curve", "")
        return {"n2": self.p.n, "o2": self.p.o, "d2": self.p.d, "label2": label, "unit2": unit}

    def to_remember(self) -> Keys:
        values: Keys = {"kernel": self.kind, "ks": self.shift, "aa": self.settings.aa}
        values |= {"np": self.p.n, "p0": self.p.o, "dp": self.p.d}
        if self.outline:
            values |= curve_to_remember(self.settings, self.outline)
        return values | {name: file_mark(self.files.get(name)) for name in FILES}

    def _slopes(self, given: Axis | None) -> Axis:
        """Section V: R(k) is near orthogonal while 1 <= sigma np (k + ks) / N <= np / nx.

        With ks = N, k + ks spans a factor of 1.5, which two slopes a trace cover. A smaller
        ks would fill the panel with aliased copies of each event.
        """
        settings, length = self.settings, self.period.n
        if "ks" not in settings.remembered or "sigma" in settings.given:
            sigma = settings.sigma
            if sigma is None and settings.ks is None:
                self.shift = float(length)
            reach = 1 + length / 2 / self.shift if self.shift else 3
            usual = self.traces if sigma else int(min(max(reach, 2), 9) * self.traces) | 1
            count = given.n if given else settings.np or usual
            if sigma is None:
                sigma = length / (count * self.shift) if self.shift else 2 / self.traces
                log.info("lines chosen: np=%d sigma=%.9g ks=%.9g", count, sigma, self.shift)
            return Axis(count, -(count // 2) * sigma, sigma)
        assert given is not None
        return given

    def _records(self, name: str, gathers: int) -> Records:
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
        if self.outline:
            return np.outer(abs(self.p.values), self.outline.curve.g_step(offsets)) / self.period.d
        return abs(np.gradient(phases, axis=1)) if self.traces > 1 else 0 * phases
