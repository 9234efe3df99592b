"""The outputs of a Radon job, with their header keys."""

from dataclasses import replace
from typing import Any

from ..formats.remembered import panel_keys
from ..formats.source import Keys, Product
from ..geometry import Axis, Geometry
from ..methods.base import Method
from ..operators.expanded import Basis
from .axes import curve_to_remember, p_axis_keys
from .inputs import Inputs
from .job import MAIN
from .line import Line
from .units import seconds_per_unit


def axis_keys(i: int, axis: Axis, label: str = "", unit: str = "") -> Keys:
    return {f"n{i}": axis.n, f"o{i}": axis.o, f"d{i}": axis.d, f"label{i}": label, f"unit{i}": unit}


def radon_products(
    inputs: Inputs, line: Line, geometry: Geometry, basis: Basis, method: Method[Any]
) -> dict[str, Product]:
    options, tau = inputs.options, geometry.tau
    p_keys = p_axis_keys(geometry, inputs.source.string("unit1"), line.offset_unit)
    keys = p_keys | ({} if tau == line.time else {"n1": tau.n, "o1": tau.o})
    shape = (geometry.p.n, tau.n)
    if options.task.adj and options.task.result == "model":
        remembered = panel_keys(_to_remember(inputs, line, geometry, basis))
        if basis.count > 1:
            label = "Patch" if basis.kind == "patches" else "Degree"
            remembered = axis_keys(3, Axis(basis.count), label) | remembered
        products = {
            MAIN: line.product((basis.count,) * (basis.count > 1) + shape, keys | remembered)
        }
    else:
        products = {MAIN: line.gather_product(geometry.time)}
    if options.separation.zone:
        products["zone"] = line.product(shape, keys)
    for name in method.side_outputs:
        hertz = method.side_frequencies(geometry.time)
        hertz = replace(hertz, d=hertz.d / seconds_per_unit(inputs.source))
        keys = axis_keys(1, hertz, "Frequency", "Hz") | p_keys
        products[name] = line.product((geometry.p.n, hertz.n), keys)
    return products


def _to_remember(inputs: Inputs, line: Line, geometry: Geometry, basis: Basis) -> Keys:
    values = curve_to_remember(inputs.options.curve, geometry) | line.to_remember()
    values |= {"kernel": "curve", "program": inputs.options.program.name}
    values |= {"panels": basis.count, "weight": None}
    if geometry.tau != geometry.time:
        values |= {"t0": geometry.time.o, "nt": geometry.time.n, "lead": geometry.lead}
    if basis.span:
        values |= {"basis": basis.kind, "xlow": basis.span[0], "xhigh": basis.span[1]}
    return values
