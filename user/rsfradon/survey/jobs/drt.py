"""The settings of a line for sfdrt, whose kernel may come from files."""

from dataclasses import replace

import numpy as np

from ...base.errors import Message, RadonError
from ...base.threads import thread_count
from ...dsp.spectra import Spectrum
from ...formats.remembered import Remembered, file_mark, panel_keys, path_mark
from ...formats.writer import Product
from ...geometry import Axis, Curve, Gather, Geometry
from ...methods.beylkin.method import Beylkin
from ...options.program import Values
from ..inputs import Inputs, SideInputs, seconds_per_unit
from ..lines.line import Line
from ..lines.list_checks import doubts_on_gathers
from ..lines.selection import Selection
from ..planning.batching import Batching
from ..planning.drt_kernels import KernelMaker, kernel_kind
from ..planning.labels import axis_keys
from ..planning.products import MAIN, one_for_each, with_the_traces
from ..tables.zone_rules import ZoneRules
from .exact import ExactTransform
from .line_settings import LineSettings


def recalled_for_drt(remembered: Remembered, given: Values, opener: SideInputs) -> Values:
    """Return the parameters that a panel's keys stand for. Those of other programs are voided."""
    if (program := remembered.text("program")) not in (None, "sfdrt"):
        if given.get("inv", True) or remembered.number("format") > 1:
            raise RadonError(f"the panel is from {program}; use that to go back")
        remembered.forget()
    kind = kernel_kind(given, remembered)
    names = ["ks", "pad", "aa", *(["curve", "x0", "depth"] if kind == "curve" else [])]
    recalled: dict[str, object] = {
        **remembered.texts(names + ([] if {"fmin", "fmax"} & given.keys() else ["kmin", "kmax"]))
    }
    if kind != "curve" and not remembered.text("nx"):
        # These kernels count traces and need no offsets.
        count = opener(kind, given[kind]).shape[0] if kind in given else None
        recalled |= {"nx": count, "ox": 0.0, "dx": 1.0}
    return recalled


def drt_settings(inputs: Inputs, line: Line) -> LineSettings:
    options, task = inputs.options, inputs.options.task
    if doubt := next(doubts_on_gathers(line), None):
        inputs.tally.warn(doubt)
    method, maker = Beylkin(options.method), KernelMaker(inputs, line)
    period, shape, spectrum = maker.period, (maker.p.n, line.fold), _band(inputs, maker.period)
    inversion = method.inversion(
        has_curves=maker.kind != "template" and min(shape) > 1,
        is_masked=task.subtracts,
        is_double=not task.adj and inputs.source.is_double,
    )
    zones = None
    if task.subtracts:
        zones = ZoneRules(inputs, line, Geometry(period, maker.p, Curve(), np.zeros(1)))
        if zones.is_spectral:
            raise RadonError("sfdrt takes no mask by frequency")

    needs = method.needs(*shape, period.n, spectrum.size)
    inputs.budget.require(
        needs.gather + needs.thread, Message("use a smaller {np} or shorter traces")
    )
    room = inputs.budget.for_arrays(with_numba=False) - thread_count() * needs.thread
    # The matrices are kept if all gathers share them, and one batch cannot hold the whole line.
    kept = needs.matrices * (1 + (task.result != "model"))
    is_shared = line.index.is_uniform and not maker.varies and options.line.weight is None
    keeps = is_shared and line.likely_count * needs.gather > room - kept > 4 * needs.gather
    batching = Batching(gathers=int(max(1, (room - kept * keeps) // needs.gather)))

    def of_one_size(gather: Gather) -> Gather:
        if len(gather.offsets) != line.fold:
            raise RadonError(
                f"sfdrt needs gathers of one size, and there are some of {len(gather.offsets)} "
                f"and of {line.fold} traces; use one of the other programs"
            )
        return gather

    step = 1 / (period.n * period.d * seconds_per_unit(inputs.source))
    selection, hertz = Selection(line), Axis(spectrum.size, spectrum.first * step, step)
    products = {n: selection.of(one) for n, one in _products(line, maker, spectrum, hertz).items()}
    transform = ExactTransform(options, maker, spectrum, inversion, zones, keeps, step)
    return LineSettings(selection, products, batching, transform, of_one_size, dtype=np.float64)


def _band(inputs: Inputs, period: Axis) -> Spectrum:
    options, own, n = inputs.options, inputs.options.method, period.n
    options.refuse_together("kmin", "fmin")
    options.refuse_together("kmax", "fmax")
    band = Spectrum.banded(n, period.d, n, options.curve.fmin, options.curve.fmax or np.inf)
    first = band.first if own.kmin is None else own.kmin
    last = band.last if own.kmax is None else own.kmax
    if not first <= last <= n // 2:
        raise RadonError(
            Message("{kmin}{} and {kmax}{} must be in order, within 0..{}", first, last, n // 2)
        )
    return Spectrum(n, period.d, n, first, last)


def _products(line: Line, maker: KernelMaker, band: Spectrum, hertz: Axis) -> dict[str, Product]:
    own, task, period = line.inputs.options.method, line.inputs.options.task, maker.period
    p_keys = maker.axis_keys(line.source.string("unit1"), line.offset_unit)
    if task.adj and task.result == "model":
        values = maker.to_remember() | line.to_remember()
        values |= {"program": "sfdrt", "panels": 1, "nt": period.n, "pad": own.pad}
        values |= {"kmin": band.first, "kmax": band.last, "weight": file_mark(line.weights)}
        values |= {"amp": path_mark(own.semblance)} if isinstance(own.semblance, str) else {}
        keys = p_keys | {"n1": period.n} | panel_keys(values)
        products = {MAIN: one_for_each(line, (maker.p.n, period.n), keys)}
    else:
        products = {MAIN: with_the_traces(line, replace(period, n=period.n - own.pad))}
    if own.cond:
        keys = axis_keys(1, hertz, "Frequency", "Hz") | axis_keys(2, Axis(1))
        products["cond"] = one_for_each(line, (1, hertz.n), keys)
    if own.semblance and task.adj:
        keys = axis_keys(1, Axis(line.fold), "Trace") | p_keys | axis_keys(3, Axis(1))
        products["semblance"] = one_for_each(line, (1, maker.p.n, line.fold), keys)
    return products
