"""Which kernel sfdrt uses, from its settings or from a panel's header."""

import logging
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.dataset import Dataset, Records
from ...formats.remembered import Remembered, file_mark
from ...formats.source import Keys
from ...gather.default_axes import Request, Requests
from ...geometry import Axis, Gather, Geometry
from ...methods.beylkin.matrices import centred, lines, semblance
from ...methods.beylkin.transform import Kernel
from ...operators.choose import refuse_huge_shifts
from ...options.methods import BeylkinOptions
from ...options.program import Options
from ...review.remarks import axis_text
from ..inputs import Inputs
from ..lines.line import Line
from .axes import geometry_for
from .curves import curve_to_remember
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


def _kernel_files(inputs: Inputs) -> dict[str, Dataset]:
    """Return the files of phase=, template= and amp=, as given or as the panel remembers them."""
    options = inputs.options
    physical = [name for name in _PHYSICAL if name in options.given]
    options.refuse_together("sigma", "phase", "template", *physical[:1])
    options.refuse_together("template", "ks")
    options.refuse_together("template", "semblance")
    options.refuse_together("amp", "semblance")
    # On the way back, semblance= names the weights that were written.
    is_back = options.method.semblance and not options.task.adj
    parameters = dict(zip(FILES, FILES, strict=True)) | ({"amp": "semblance"} if is_back else {})
    return {name: found for name, one in parameters.items() if (found := inputs.file(one))}


def _period(inputs: Inputs, time: Axis) -> Axis:
    """Return the time axis on which the transform is periodic: the record's, and pad= more."""
    pad = inputs.options.method.pad
    if inputs.options.task.adj:
        return replace(time, n=time.n + pad)
    if inputs.remembered.number("nt", time.n) != time.n:
        raise RadonError("the panel's length has changed; mute a panel, but do not window it")
    if pad >= time.n:
        raise RadonError(Message("{pad}{} is not less than the panel's n1={}", pad, time.n))
    return time


def _stored_p(inputs: Inputs) -> Axis:
    """Return a panel's p axis as it is remembered, since Madagascar rounds one to six digits."""
    axis, remembered, given = inputs.source.axis(2), inputs.remembered, inputs.options.panel
    if remembered.number("np", axis.n) != axis.n:
        raise RadonError("the panel's n2 has changed; mute a panel, but do not window it")
    if not remembered.text("np") and given.p0 is not None and given.dp is not None:
        return Axis(axis.n, given.p0, given.dp)
    return Axis(axis.n, remembered.number("p0", axis.o), remembered.number("dp", axis.d))


def weights_of(gather: Gather) -> ndarray:
    return np.ones(len(gather.offsets), np.float32) if gather.weights is None else gather.weights


class KernelMaker:
    """The maker holds the p axis and the padded time axis, and makes each gather's kernel."""

    def __init__(self, inputs: Inputs, line: Line) -> None:
        self.options: Options[BeylkinOptions] = inputs.options
        self.kind, self.files = (
            kernel_kind(self.options.given, inputs.remembered),
            _kernel_files(inputs),
        )
        options, kind, files = self.options, self.kind, self.files
        self.period, self._tally = _period(inputs, line.time), inputs.tally
        given_p = None if options.task.adj else _stored_p(inputs)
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
            raise RadonError(Message("{aa:y} cannot apply to {template}"))
        self.table = self._records(kind, 1) if kind in files else None
        self.amplitudes = self._records("amp", line.count) if "amp" in files else None

    @property
    def varies(self) -> bool:
        """Say whether each gather has amplitudes of its own."""
        return bool(self.from_data or (self.amplitudes and self.amplitudes.shared is None))

    def key(self, gather: Gather) -> tuple[bytes, bytes, int]:
        """Return what gathers must agree in to share a kernel."""
        return gather.offsets.tobytes(), weights_of(gather).tobytes(), gather.number * self.varies

    def kernel(self, gather: Gather, padded: ndarray) -> Kernel:
        """Return a gather's kernel. Semblance is measured on its `padded` samples."""
        offsets, weights = gather.offsets, weights_of(gather)
        shape, amplitudes = (-1, self.p.n, self.traces), np.ones((1, 1, 1))
        table = None if self.table is None else self.table.take(0, 1).reshape(shape).astype("f8")
        if self.amplitudes is not None:
            amplitudes = self.amplitudes.take(gather.number, 1).reshape(shape).astype("f8")
        if self.kind == "template":
            return Kernel(templates=table, amplitudes=amplitudes * weights)
        if table is None:
            table = np.outer(self.p.values, self._samples_per_p(offsets))[None]
        if self.from_data:
            amplitudes = semblance(padded, table[0])[None]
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
        given = self.options.panel
        p = (
            Request(stored.n, stored.o, stored.d)
            if stored
            else Request(given.np, given.p0, given.dp)
        )
        requests = Requests(p, Request(), Request())
        places = line.extent, None
        geometry = geometry_for(
            self.options, self.period, (0, 0), places, requests, line.fold, True
        )
        if None in requests.p:
            told = axis_text(geometry.p, geometry, as_moveout=False)
            self._tally.warn(Message("p axis chosen from the geometry: {}", told), logging.INFO)
        return geometry

    def _slopes(self, given: Axis | None) -> Axis:
        """Return the slopes of lines in index units, and choose ks where neither is given."""
        options, own = self.options, self.options.method
        if given and "ks" in options.recalled and "sigma" not in options.given:
            return given
        count = given.n if given else options.panel.np
        count, sigma, self.shift = lines(self.traces, self.period.n, count, own.sigma, own.ks)
        if own.sigma is None:
            self._tally.warn(
                Message("lines chosen: {np}{} {sigma}{:.9g} {ks}{:.9g}", count, sigma, self.shift),
                logging.INFO,
            )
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
