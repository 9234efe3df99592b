"""The settings of a line for the three programs that invert a Radon operator."""

from contextlib import suppress
from dataclasses import replace

from ...base.errors import Message, RadonError
from ...formats.remembered import Remembered
from ...formats.source import Source
from ...gather.settings import Settings
from ...geometry import Geometry
from ...methods.base import Method
from ...operators.choose import OperatorCache, refuse_huge_shifts
from ...operators.expanded import Basis
from ...options.program import Values
from ...review.drawing import check_picture
from ...review.record import Review
from ...review.remarks import Remark
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from ..lines.selection import Selection
from ..planning.axes import axes_recalled, line_axes, settled_axes
from ..planning.batching import plan_batches
from ..planning.curves import CURVE_PARAMETERS
from ..planning.labels import picture_labels
from ..planning.mistakes import likely_mistake
from ..planning.plan import Plan, make_plan
from ..planning.products import MAIN, new_offsets, radon_products
from ..planning.settings import Tables
from ..tables.positions import Positions
from ..tables.raw_line import RawLine
from ..tables.zone_rules import ZoneRules
from .batch import Inverter, PlainOperator
from .line_settings import LineSettings

_IMPLY_A_CURVE = {"curve", "parab", "vnmo", "np", "p0", "dp", "nv", "wout"}


def recalled_for_radon(remembered: Remembered) -> Values:
    """Return the parameters that a panel's keys stand for."""
    is_curved = remembered.text("kernel") == "curve"
    if remembered.text("program") == "sfdrt" and (
        not is_curved or remembered.number("ks") or remembered.number("pad")
    ):
        raise RadonError(
            Message("the panel comes from one of sfdrt's own kernels; use sfdrt {adj:n}")
        )
    return axes_recalled(remembered) | remembered.texts(CURVE_PARAMETERS)


def radon_settings(inputs: Inputs, line: Line) -> LineSettings:
    options, task = inputs.options, inputs.options.task
    plan = make_plan(options, seconds_per_unit(inputs.source))
    method: Method[object] = options.program.method_class(options.method, task)
    positions, selection = Positions(inputs, line), Selection(line)
    axes = line_axes(inputs, line, *positions.extent(), plan)
    tables = Tables(inputs, line, positions, axes, plan)
    axes = settled_axes(inputs, line, axes, tables, plan)
    refuse_huge_shifts(axes.as_solved(axes.line))
    if plan.separates:
        tables.zones = ZoneRules(inputs, line, axes.line)
    method.check(axes.line)
    basis, asked = _amplitude_basis(inputs, method.basis, axes.line, plan), new_offsets(options)
    offsets = asked.values if asked else inputs.new_offsets
    batching = plan_batches(
        line,
        positions.is_uniform,
        axes.as_solved(axes.line),
        basis.count,
        method if plan.inverts else None,
        plan,
        made_traces=0 if offsets is None else len(offsets),
    )

    by_frequency = ["wout"] if method.writes_weights else []
    if tables.zones and tables.zones.is_spectral and options.separation.zone:
        by_frequency.append("zone")
    is_stored = isinstance(inputs.source, Source) and task.adj and task.result == "model"
    remembered = positions.to_remember() | (tables.raw.to_remember(is_stored) if tables.raw else {})
    products = radon_products(line, selection, axes.line, basis, by_frequency, remembered)

    operators = OperatorCache(basis, batching.operators, batching.uses_kernels, options.curve.rho)
    is_whole = task.result in ("model", "fit", "filled")
    common = Settings(method, axes, operators, plan.treatment, is_whole)
    if curves := _curves_to_try(inputs, method, axes.line, plan):
        common = replace(common, curves=curves)
        tables.raw = RawLine(inputs, line, None, axes.line.time, may_move=True)
    transform: Inverter | PlainOperator = PlainOperator(common, plan, task.result, task.adj)
    if plan.inverts:
        transform = Inverter(
            common,
            plan,
            task.result,
            sides=(*products.keys() - {MAIN}, *inputs.extras),
            is_verbose=options.run.verb,
            new_offsets=offsets,
            run_length=batching.run_length,
            spelling=inputs.tally.spelling,
        )
    if mistake := likely_mistake(inputs, line, axes, plan, tables):
        inputs.tally.add("", [Remark("set-up", mistake)])
    if options.run.qc:
        check_picture(options.run.qc)
    return LineSettings(
        selection,
        products,
        batching,
        transform,
        tables.located,
        common,
        is_portable=True,
        check_end=tables.check_end,
        review=Review(picture_labels(line, axes.line, plan)) if options.run.qc else None,
    )


def _curves_to_try(
    inputs: Inputs, method: Method[object], geometry: Geometry, plan: Plan
) -> tuple[str, ...]:
    """Return the curves that may fill in traces, unless some parameter implies one."""
    options, curves = inputs.options, []
    is_free = not (options.given & _IMPLY_A_CURVE or geometry.third or plan.separates)
    if options.task.result == "filled" and is_free:
        for name in ("parabolic", "linear", "hyperbolic"):
            with suppress(RadonError):
                method.check(replace(geometry, curve=replace(geometry.curve, name=name)))
                curves.append(name)
    return tuple(curves)


def _amplitude_basis(inputs: Inputs, asked: Basis, widest: Geometry, plan: Plan) -> Basis:
    """Return the amplitudes across offset that have a panel each, as remembered or as `asked`."""
    remembered, planes = inputs.remembered, inputs.panel_planes
    if widest.third and asked.count > 1:
        raise RadonError(
            Message("{order} and {xpatches} need the panel's axis 3, which py or {na} has")
        )
    if planes > 1 and not widest.third and (kind := remembered.text("basis")):
        return Basis(kind, planes, (remembered.number("xlow"), remembered.number("xhigh")))
    if asked.count == 1 or not (inputs.options.task.adj or planes > 1):
        return Basis()
    return asked.spanning(widest) if plan.writes_panel else asked
