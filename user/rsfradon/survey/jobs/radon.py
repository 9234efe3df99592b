"""The job of the three programs that invert a Radon operator."""

from dataclasses import replace

import numpy as np

from ...base.errors import RadonError
from ...formats.remembered import Remembered
from ...formats.source import Source
from ...gather.axes import axis_of_events, geometry_for_user
from ...gather.settings import Settings
from ...geometry import Axis, Gather, Geometry
from ...methods.base import Method
from ...operators.choose import Operators, refuse_huge_shifts
from ...operators.expanded import Basis
from ...options.program import Values
from ...review.drawing import check_picture
from ...review.page import draw_review
from ...review.record import Review
from ...review.remarks import Remark
from ...review.summary import STACKS
from ..inputs import Inputs, seconds_per_unit
from ..lines.choose import open_line
from ..planning.axes import axes_recalled, line_axes
from ..planning.batching import plan_batches
from ..planning.curves import CURVE_PARAMETERS
from ..planning.labels import picture_labels
from ..planning.mistakes import likely_mistake
from ..planning.plan import make_plan
from ..planning.products import MAIN, new_offsets, radon_products
from ..planning.settings import Located, Tables
from ..tables.positions import Positions
from .base import Job
from .batch import Inverter, PlainOperator
from .finished import Finished


class RadonJob(Job[object, Located]):
    """This job plans a run of sfradonaa, sfsteer or sfradonsparse.

    `widest` is the geometry on the line's axes, with offsets that span the whole line's.
    """

    is_portable = True

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        options, task = self.options, self.task
        self.plan = plan = make_plan(options, seconds_per_unit(inputs.source))
        self.method: Method[object] = options.program.method_class(options.method, task)
        self.line = line = open_line(inputs, self._panels_in())
        self._positions = Positions(inputs, line)
        self.axes = axes = line_axes(inputs, line, *self._positions.extent(), plan)
        self.widest = axes.line
        refuse_huge_shifts(axes.as_solved(axes.line))
        self.method.check(axes.line)
        self._basis = self._amplitude_basis()
        offsets = new_offsets(options)
        self._new_offsets = offsets.values if offsets else inputs.new_offsets
        self.run_length = plan.run_length if self.method.follows else 1
        self._plan_batches()
        self.tables = Tables(inputs, line, self._positions, axes, plan)
        self._plan_products()
        kept, compiled = self._batching.operators, self._batching.uses_kernels
        operators = Operators(self._basis, kept, compiled, options.curve.rho)
        is_whole = task.result in ("model", "fit", "filled")
        self.common = common = Settings(self.method, axes, operators, plan.treatment, is_whole)
        sides = (*self.products.keys() - {MAIN}, *inputs.extras)
        if plan.inverts:
            self.transform = Inverter(
                common,
                plan,
                task.result,
                sides,
                options.run.verb,
                self._new_offsets,
                self.run_length,
                self.products["report"].dtype if "report" in sides else None,
            )
        else:
            self.transform = PlainOperator(common, plan, task.result, task.adj)
        if mistake := likely_mistake(inputs, line, axes, plan, self.tables):
            self.tally.add("", [Remark("set-up", mistake)])
        if options.run.qc:
            check_picture(options.run.qc)
            self.review = Review()

    @classmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        if remembered.text("program") == "sfdrt" and (
            remembered.text("kernel") != "curve"
            or remembered.number("ks")
            or remembered.number("pad")
        ):
            raise RadonError("the panel comes from one of sfdrt's own kernels; use sfdrt adj=n")
        return remembered, axes_recalled(remembered) | remembered.texts(CURVE_PARAMETERS)

    def first_geometry(self) -> Geometry:
        """Return the geometry of the line's first gather, on the user's axes."""
        first = next(self.line.gathers(None, np.float32))
        return geometry_for_user(self.tables.placed(first), self.axes)

    def axis_of_events(self) -> Axis:
        """Return the p axis that holds the events of all gathers, which must be at hand."""
        gathers = map(self.tables.placed, self.line.gathers(None, np.float32))
        return axis_of_events(gathers, self.axes, self.plan.treatment)

    def prepare(self, gather: Gather) -> Located:
        return self.tables.located(gather)

    def as_written(self, name: str, done: Finished) -> Gather:
        if name == "stack":
            return replace(done.gather, headers=self.line.stack_headers(done.gather, STACKS))
        if name != MAIN or done.sources is None:
            return done.gather
        headers = self.line.filled_headers(done.gather, self._new_offsets, done.sources)
        return replace(done.gather, headers=headers)

    def finish(self) -> None:
        if self.tables.guides:
            self.tables.guides.refuse_more_traces()

    def cost(self, traces: int) -> float:
        made = 0 if self._new_offsets is None else len(self._new_offsets)
        return self._batching.share(traces + made)

    def draw(self) -> None:
        review, path = self.review, self.options.run.qc
        if review and review.count and path:
            labels = picture_labels(
                self.inputs, self.line, self.widest, self.plan, review.count, self.selection.count
            )
            draw_review(path, review.examples, review.entries, labels)

    def _plan_batches(self) -> None:
        """Choose the workers and the batches, and name the kernels that they will call."""
        plan, widest = self.plan, self.widest
        # A fit, a separation and NMO each hold so many more copies of a gather.
        copies = plan.needs_fit + 1.5 * plan.separates + 4 * (self.options.raw.vnmo is not None)
        # A guide is matched in double precision, and both it and filling solve a second gather.
        copies += 24 * ("guide" in self.options.given) + 8 * (self.task.result == "filled")
        self._batching = plan_batches(
            self.inputs.budget,
            self.line,
            self._positions.is_uniform,
            self.axes.as_solved(widest),
            self._basis.count,
            self.method if plan.inverts else None,
            extra_copies=copies,
            members=1 + 2 * self.options.raw.neighbours,
            run_length=self.run_length,
        )
        self.batch, self.workers = self._batching.gathers, self._batching.workers
        if self._batching.uses_kernels and widest.is_plain:
            names = ["fft.analyse", "fft.synthesise", "gridded.tabulate", "gridded.apply"]
            if widest.antialias:
                names += ["shift.tabulate", "shift.forward"]
            if plan.separates and plan.treatment.is_linear:
                names += ["filters.less_triangles"]
            if plan.inverts:
                names += self.method.needs(widest).names
            self.usual_kernels = tuple(names)

    def _plan_products(self) -> None:
        zones, raw = self.tables.zones, self.tables.raw
        by_frequency = ["wout"] if self.method.writes_weights else []
        if zones and zones.is_spectral and self.options.separation.zone:
            by_frequency.append("zone")
        is_stored = (
            isinstance(self.inputs.source, Source) and self.task.adj and self.task.result == "model"
        )
        remembered = self._positions.to_remember() | (raw.to_remember(is_stored) if raw else {})
        products = radon_products(
            self.inputs, self.line, self.widest, self._basis, by_frequency, remembered
        )
        self.products = {
            name: one if name == "report" else self.selection.of(one)
            for name, one in products.items()
        }

    def _panels_in(self) -> int:
        """Return the length of the input's axis 3, where that belongs to one gather's panel."""
        if self.task.adj:
            return 1
        if self.options.panel.is_3d or self.options.panel.has_apexes:
            return self.inputs.source.shape[2]
        return int(self.inputs.remembered.number("panels", self.method.basis.count))

    def _amplitude_basis(self) -> Basis:
        """Return the amplitudes across offset that have a panel each, remembered or asked for."""
        remembered, asked = self.inputs.remembered, self.method.basis
        if self.widest.third:
            if asked.count > 1:
                raise RadonError(
                    "order= and xpatches= need the panel's axis 3, which py or na= has"
                )
            return Basis()
        panels = self._panels_in()
        if panels > 1 and (kind := remembered.text("basis")):
            return Basis(kind, panels, (remembered.number("xlow"), remembered.number("xhigh")))
        if asked.count == 1 or not (self.task.adj or panels > 1):
            return Basis()
        return asked.spanning(self.widest) if self.plan.writes_panel else asked
