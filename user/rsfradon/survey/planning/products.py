"""The descriptions of a run's outputs: their shapes, and their header keys."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...base.errors import Message, RadonError
from ...dsp.spectra import frequencies
from ...formats.dataset import MOST_AXES, Dataset
from ...formats.remembered import panel_keys
from ...formats.source import Keys
from ...formats.traces.trace_file import TraceFile
from ...formats.writer import Product
from ...geometry import Axis, Geometry
from ...operators.expanded import Basis
from ...options.program import Options
from ...review.summary import STACKS, row_type
from ..inputs import seconds_per_unit
from ..lines.line import Line
from ..lines.selection import Selection
from .curves import curve_to_remember
from .labels import axis_keys, p_axis_keys

# The name of the main result among the products.
MAIN = "out"
_FORMATS = {".rsf": "rsf", ".su": "su", ".sgy": "segy", ".segy": "segy"}


def one_for_each(line: Line, shape: tuple[int, ...], keys: Keys) -> Product:
    """Describe a result that has one `shape` for all gathers, which the axes after that count."""
    source, axis = line.source, len(shape) + 1
    if line.cube is None:
        counted = axis_keys(axis, Axis(1, 1, 1), "Gather") | {f"n{axis}": line.count}
        counted |= _single_axes(source, axis + 1) | {"radon_format": 0}
        return Product(shape, counted | keys, counted_by=None if line.count else f"n{axis}")
    if (shift := axis - line.cube.gather_axis) > 0 and source.shape[-1] > 1:
        raise RadonError(f"the result would need more than {MOST_AXES} axes")
    void = {"radon_format": 0} if source.string("radon_format") else {}
    return Product(shape, _moved_axes(source, axis, shift) | void | keys)


def with_the_traces(line: Line, time: Axis) -> Product:
    """Describe a result that has the gathers' traces."""
    keys: Keys = {} if time == line.time else {"n1": time.n, "o1": time.o}
    is_new = not line.inputs.options.task.adj
    if cube := line.cube:
        shape = (cube.y_axis.n, cube.axis.n) if cube.y_axis else (cube.axis.n,)
        return one_for_each(line, (*shape, time.n), keys | (cube.trace_keys if is_new else {}))
    if is_new:
        keys |= axis_keys(2, Axis(line.traces), "Trace") | _single_axes(line.source, 3)
        keys |= {"radon_format": 0}
    return Product((line.fold, time.n), keys, by_trace=True)


def radon_products(
    line: Line,
    selection: Selection,
    geometry: Geometry,
    basis: Basis,
    by_frequency: list[str],
    remembered: Keys,
) -> dict[str, Product]:
    """Describe each output of sfradonaa, sfsteer or sfradonsparse, by the name of its parameter.

    `by_frequency` names the side results that have frequencies for their axis 1.
    `remembered` is what a panel must keep besides its curve and its line.
    """
    options, time, tau, source = line.inputs.options, geometry.time, geometry.tau, line.source
    p_keys = p_axis_keys(geometry, source.string("unit1"), line.offset_unit)
    keys = p_keys | ({} if tau == line.time else {"n1": tau.n, "o1": tau.o})
    curves = (geometry.third.n, geometry.p.n) if geometry.third else (geometry.p.n,)
    hertz = frequencies(time)
    hertz = replace(hertz, d=hertz.d / seconds_per_unit(source))

    def spectrum() -> Product:
        frequency = axis_keys(1, hertz, "Frequency", "Hz")
        return one_for_each(line, (*curves, hertz.n), frequency | p_keys)

    def regular(offsets: Axis) -> Product:
        if isinstance(source, TraceFile):
            return Product((offsets.n, time.n), {}, by_trace=True, is_regular=True)
        axis = {"n2": offsets.n, "o2": offsets.o, "d2": offsets.d, "label2": "Offset"}
        return one_for_each(line, (offsets.n, time.n), axis)

    if options.task.adj and options.task.result == "model":
        remembered = panel_keys(_to_remember(line, geometry, basis) | remembered)
        shape = (*curves, tau.n)
        if basis.count > 1:
            shape = (basis.count, *shape)
            label = "Patch" if basis.kind == "patches" else "Degree"
            remembered = axis_keys(3, Axis(basis.count), label) | remembered
        products = {MAIN: one_for_each(line, shape, keys | remembered)}
    elif options.task.result == "spectrum":
        products = {MAIN: spectrum()}
    else:
        offsets = new_offsets(options)
        products = {MAIN: regular(offsets) if offsets else with_the_traces(line, time)}
    if options.separation.zone:
        products["zone"] = one_for_each(line, (*curves, tau.n), keys)
    if options.separation.noise:
        products["noise"] = with_the_traces(line, time)
    if options.separation.stack:
        products["stack"] = stacks(line, time, format_named(options.separation.stack))
    if options.run.report:
        products["report"] = Product((), {}, dtype=row_type(line.key_names))
    if options.raw.vout:
        keys = {"n1": time.n, "o1": time.o, "label": "Velocity", "unit": ""}
        keys |= {"radon_select": options.survey.select} if options.survey.select else {}
        products["vout"] = one_for_each(line, (time.n,), keys)
    products |= {name: spectrum() for name in by_frequency}
    return {name: selection.of(product) for name, product in products.items()}


def new_offsets(options: Options[object]) -> Axis | None:
    """Return the offsets that result=filled is to have, if they are not the input's."""
    given = options.line
    # In the library, ox= and dx= alone stand for the input's own offsets.
    is_own = given.nx is None and (given.offset is None or (given.ox, given.dx) == (None, None))
    if options.task.result != "filled" or is_own:
        return None
    if given.nx is None or given.dx is None:
        raise RadonError(Message("new offsets for {result:filled} need all of {nx} {ox} {dx}"))
    if options.panel.is_3d or options.curve.curve == "table":
        raise RadonError(
            Message("{result:filled} takes no {nx} {ox} {dx} in 3-D, or with {curve:table}")
        )
    return Axis(given.nx, given.ox or 0.0, given.dx)


def format_named(path: object) -> str | None:
    """Return "rsf", "su" or "segy" if the name of an output calls for one of those formats."""
    return _FORMATS.get(Path(str(path)).suffix.lower())


def stacks(line: Line, time: Axis, named: str | None) -> Product:
    """Describe the stacks as three traces for each gather, or in RSF as three sections.

    Keys that rise evenly become the sections' axis 2.
    """
    if named != "rsf" and (named or isinstance(line.source, TraceFile)):
        return Product((len(STACKS), time.n), {}, by_trace=True, is_regular=True)
    keys, axis = line.index.keys[Selection(line).numbers], Keys()
    if line.count and not line.cube and keys.shape[1] == 1:
        steps = np.unique(np.diff(keys[:, 0])).tolist() or [1]
        if len(steps) == 1:
            axis = {"o2": float(keys[0, 0]), "d2": steps[0], "label2": line.key_names[0]}
    return replace(one_for_each(line, (time.n,), axis), sections=STACKS)


def _to_remember(line: Line, geometry: Geometry, basis: Basis) -> Keys:
    options = line.inputs.options
    values = curve_to_remember(options.curve, geometry) | line.to_remember()
    values |= {"kernel": "curve", "program": options.program.name}
    values |= {"panels": basis.count, "weight": None}
    if geometry.tau != geometry.time:
        values |= {"t0": geometry.time.o, "nt": geometry.time.n, "lead": geometry.lead}
    if basis.span:
        values |= {"basis": basis.kind, "xlow": basis.span[0], "xhigh": basis.span[1]}
    return values


def _single_axes(source: Dataset, first: int) -> Keys:
    return {f"n{i}": 1 for i in range(first, MOST_AXES + 1) if source.string(f"n{i}")}


def _moved_axes(source: Dataset, first: int, shift: int) -> Keys:
    """Return the keys of the axes from `first` on, which the source has `shift` axes lower."""
    keys: Keys = {}
    for axis in range(first, MOST_AXES + 1) if shift else ():
        for key, default in {"n": 1, "o": 0, "d": 1, "label": None, "unit": None}.items():
            old, new = f"{key}{axis - shift}", f"{key}{axis}"
            if source.string(old) or source.string(new):
                keys[new] = source.string(old) if default is None else source.number(old, default)
    return keys
