"""The outputs of a Radon job, with their header keys."""

from dataclasses import replace

from ...base.errors import RadonError
from ...dsp.spectra import frequencies
from ...formats.remembered import panel_keys
from ...formats.source import Keys, Product
from ...geometry import Axis, Geometry
from ...operators.expanded import Basis
from ...options.program import Options
from ...review.summary import STACKS, row_type
from ..inputs import Inputs, seconds_per_unit
from ..lines.base import Line
from .curves import curve_to_remember
from .labels import axis_keys, p_axis_keys

# The name of the main result among the products.
MAIN = "out"


def radon_products(
    inputs: Inputs,
    line: Line,
    geometry: Geometry,
    basis: Basis,
    by_frequency: list[str],
    remembered: Keys,
) -> dict[str, Product]:
    """Return the description of each output, by the name of its parameter.

    `by_frequency` names the side results that have frequencies for their axis 1.
    `remembered` is what a panel must keep besides its curve and its line.
    """
    options, tau, source = inputs.options, geometry.tau, inputs.source
    p_keys = p_axis_keys(geometry, source.string("unit1"), line.offset_unit)
    keys = p_keys | ({} if tau == line.time else {"n1": tau.n, "o1": tau.o})
    curves = (geometry.third.n, geometry.p.n) if geometry.third else (geometry.p.n,)
    hertz = frequencies(geometry.time)
    hertz = replace(hertz, d=hertz.d / seconds_per_unit(source))

    def spectrum() -> Product:
        return line.product((*curves, hertz.n), axis_keys(1, hertz, "Frequency", "Hz") | p_keys)

    if options.task.adj and options.task.result == "model":
        remembered = panel_keys(_to_remember(inputs, line, geometry, basis) | remembered)
        shape = (*curves, tau.n)
        if basis.count > 1:
            shape = (basis.count, *shape)
            label = "Patch" if basis.kind == "patches" else "Degree"
            remembered = axis_keys(3, Axis(basis.count), label) | remembered
        products = {MAIN: line.product(shape, keys | remembered)}
    elif options.task.result == "spectrum":
        products = {MAIN: spectrum()}
    elif offsets := new_offsets(options):
        products = {MAIN: line.regular_product(geometry.time, offsets)}
    else:
        products = {MAIN: line.gather_product(geometry.time)}
    if options.separation.zone:
        products["zone"] = line.product((*curves, tau.n), keys)
    if options.separation.noise:
        products["noise"] = line.gather_product(geometry.time)
    if options.separation.stack:
        products["stack"] = line.stack_product(geometry.time, STACKS)
    if options.run.report:
        products["report"] = Product((), {}, dtype=row_type(line.key_names or ["gather"]))
    if options.raw.vout:
        time = geometry.time
        keys = {"n1": time.n, "o1": time.o, "label": "Velocity", "unit": ""}
        keys |= {"radon_select": options.survey.select} if options.survey.select else {}
        products["vout"] = line.product((time.n,), keys)
    return products | {name: spectrum() for name in by_frequency}


def new_offsets(options: Options[object]) -> Axis | None:
    """Return the offsets that result=filled is to have, if they are not the input's."""
    given = options.line
    if options.task.result != "filled":
        return None
    # In the library, ox= and dx= alone stand for the input's own offsets.
    if given.nx is None and (given.offset is None or (given.ox, given.dx) == (None, None)):
        return None
    if given.nx is None or given.dx is None:
        raise RadonError("new offsets for result=filled need all of nx= ox= dx=")
    if options.panel.is_3d or options.curve.curve == "table":
        raise RadonError("result=filled takes no nx= ox= dx= in 3-D, or with curve=table")
    return Axis(given.nx, given.ox or 0.0, given.dx)


def _to_remember(inputs: Inputs, line: Line, geometry: Geometry, basis: Basis) -> Keys:
    values = curve_to_remember(inputs.options.curve, geometry) | line.to_remember()
    values |= {"kernel": "curve", "program": inputs.options.program.name}
    values |= {"panels": basis.count, "weight": None}
    if geometry.tau != geometry.time:
        values |= {"t0": geometry.time.o, "nt": geometry.time.n, "lead": geometry.lead}
    if basis.span:
        values |= {"basis": basis.kind, "xlow": basis.span[0], "xhigh": basis.span[1]}
    return values
