"""The job of the methods that invert a Radon operator."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import RadonError, log
from ..formats.pictures import Labels, check_picture, draw_review
from ..formats.remembered import Remembered
from ..geometry import Gather, Geometry
from ..methods.base import Method
from ..operators.choose import radon_operator
from ..operators.expanded import Basis, ExpandedOperator
from ..options.program import Values
from ..separation.dispersion import image, image_weights
from ..separation.zones import Zone
from . import axes
from .batching import plan_batches
from .diagnosis import aliasing_loss
from .inputs import Inputs
from .inversion import Inversion, Task
from .job import Job, Outcome, in_groups
from .lines import open_line
from .mistakes import likely_mistake
from .mute_times import MuteTimes
from .plan import make_plan
from .positions import Positions
from .products import radon_products
from .review import Review
from .units import seconds_per_unit
from .zone_rules import ZoneRules

# The advice on aa= concerns a parameter, so a few gathers are enough to judge by.
_GATHERS_PER_ALIASING_CHECK = 64


class RadonJob(Job[Any, Task]):
    """`widest` is the geometry on the user's axes, with offsets that span the whole line's."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        options = self.options
        self.plan = plan = make_plan(options)
        self.method: Method = options.program.method_class(options.method, plan.writes_panel)
        self.line = line = open_line(inputs, self._panels_in())
        self.positions = Positions(inputs, line)
        self.widest = widest = axes.radon_geometry(inputs, line, *self.positions.extent(), plan)
        axes.refuse_huge_shifts(self._as_solved(widest))
        self.method.check(widest)
        self.basis = self._basis()
        self._batching = plan_batches(
            inputs.budget,
            line,
            self.positions.is_uniform,
            self._as_solved(widest),
            self.basis.count,
            self.method if plan.inverts else None,
            extra_copies=plan.needs_fit + 1.5 * plan.separates,
        )
        self.batch, self.workers = self._batching.gathers, self._batching.workers
        if self._batching.uses_kernels and widest.is_plain:
            self.usual_kernels = self._usual_kernels()
        self.mute_times = MuteTimes(inputs, line)
        self.zones = None
        if plan.separates:
            self.zones = ZoneRules(inputs, line, widest.time, widest.tau, widest.rows)
        by_frequency = ["wout"] * self.method.writes_weights
        if self.zones and self.zones.is_spectral and options.separation.zone:
            by_frequency.append("zone")
        self.products = radon_products(
            inputs, line, self.positions, widest, self.basis, by_frequency
        )
        if mistake := likely_mistake(inputs, line, widest, plan, self.zones):
            log.warning("%s", mistake)
            # The fit will be poor too, and one line is enough.
            self.said = dict.fromkeys(("misfit", "p axis", "tau axis", "aa", "harm"), "")
        if options.run.qc:
            check_picture(options.run.qc)
            self.review = Review(line.count)
        self._operators: dict[Hashable, ExpandedOperator] = {}
        is_spectrum = self.task.result == "spectrum"
        self._inversion = Inversion(
            plan, self.method, self._operator, is_spectrum, bool(self.review)
        )

    @classmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        if remembered.text("program") == "sfdrt" and (
            remembered.text("kernel") != "curve"
            or remembered.number("ks")
            or remembered.number("pad")
        ):
            raise RadonError("the panel comes from one of sfdrt's own kernels; use sfdrt adj=n")
        return remembered, axes.axes_recalled(remembered) | remembered.texts(axes.CURVE_PARAMETERS)

    def geometry(self, gather: Gather) -> Geometry:
        """Return the gather's geometry on the user's axes."""
        widest, placed = self.widest, self.positions.placed(gather)
        other = widest.crossline
        if other and placed.y is not None:
            other = replace(other, y=placed.y)
        time = replace(widest.time, o=widest.time.o + (gather.time.o - self.line.time.o))
        return replace(widest, offsets=placed.offsets, crossline=other, time=time)

    def transform(self, tasks: list[Task]) -> list[Outcome]:
        if self.plan.inverts:
            outcomes = self._inversion.run(tasks)
        else:
            outcomes = in_groups(tasks, lambda task: task.shown.key, self._apply)
        checks_aliasing = self.widest.antialias and self.plan.checks_aliasing
        for (gather, shown, _), outcome in zip(tasks, outcomes, strict=True):
            if checks_aliasing and gather.number % _GATHERS_PER_ALIASING_CHECK == 0:
                given = gather.samples if self.task.adj else gather.samples[: shown.rows]
                outcome.remarks += aliasing_loss(self._as_solved(shown), given, not self.task.adj)
        return outcomes

    def cost(self, traces: int) -> float:
        return self._batching.share(traces)

    def draw(self) -> None:
        review, source = self.review, self.inputs.source
        if review and review.figures and self.options.run.qc:
            p = axes.p_axis_keys(self.widest, source.string("unit1"), self.line.offset_unit)
            drawn, count = len(review.figures), self.line.count or 0
            part = f", {drawn} resumed gathers of {count}" if drawn < count else ""
            across, third = (
                f"{p.get(f'label{i}')} ({p.get(f'unit{i}')})".removesuffix(" ()") for i in (2, 3)
            )
            labels = Labels(
                f"{self.options.program.name} on {source.name}{part}",
                f"Time ({source.string('unit1') or 's'})",
                f"Offset ({self.line.offset_unit or 'as given'})",
                across,
                third,
                seconds_per_unit(source),
                self.plan.separates,
            )
            draw_review(self.options.run.qc, review.examples, review.stacks, review.figures, labels)

    def prepare(self, gather: Gather) -> Task:
        shown, zone, given = self.geometry(gather), None, self.options.separation
        if self.zones:
            zone = Zone(
                shown,
                self.zones.rule(gather),
                given.protect,
                self.zones.start(gather),
                is_linear=self.plan.treatment.is_linear,
                is_drawn=bool(given.zone or self.review),
                compiled=self._batching.uses_kernels,
            )
        return Task(self.mute_times.added_to(gather), shown, zone)

    def _apply(self, tasks: list[Task]) -> list[Outcome]:
        """Apply the plain operator or its adjoint. Weights multiply the traces both ways."""
        operator, adj = self._operator(self._as_solved(tasks[0].shown)), self.task.adj
        solved, given = operator.geometry, np.stack([task.gather.samples for task in tasks])
        weights = [task.gather.weights for task in tasks if task.gather.weights is not None]
        if adj:
            panels = operator.adjoint(given * np.stack(weights)[..., None] if weights else given)
        else:
            panels = given.reshape(len(given), self.basis.count, self.widest.rows, -1)
        outcomes = [Outcome(task.gather, panel) for task, panel in zip(tasks, panels, strict=True)]
        if self.plan.needs_fit:
            fits = operator.forward(panels)
            if weights and not adj:
                fits *= np.stack(weights)[..., None]
            for outcome, fit in zip(outcomes, fits, strict=True):
                outcome.fit = fit
        for (_, _, zone), panel, outcome in zip(tasks, panels, outcomes, strict=True):
            if zone:
                rejected = zone.reject(panel, solved, None)
                outcome.zone = zone.as_mask(rejected.weights, solved)
                outcome.noise = zone.from_start(operator.forward(rejected.panel[None])[0])
            if self.task.result == "spectrum":
                rows = np.arange(solved.rows)
                shares = np.ones(1) if adj else image_weights(solved, rows, None)
                outcome.spectrum = image(panel, solved, rows, shares)
        return outcomes

    def _usual_kernels(self) -> tuple[str, ...]:
        names = ["fft.transform", "gridded.tabulate", "gridded.apply"]
        names += ["shift.tabulate", "shift.forward"] * self.widest.antialias
        names += ["filters.less_triangles"] * (
            self.plan.separates and self.plan.treatment.is_linear
        )
        return (*names, *(self.method.needs(self.widest).names if self.plan.inverts else ()))

    def _as_solved(self, shown: Geometry) -> Geometry:
        return shown if self.plan.writes_panel else shown.covering()

    def _operator(self, solved: Geometry) -> ExpandedOperator:
        """Return the geometry's operator. The last few are kept for the gathers to come."""
        if (operator := self._operators.pop(solved.key, None)) is None:
            axes.refuse_huge_shifts(solved)
            radon = radon_operator(solved, self._batching.uses_kernels, self.options.curve.rho)
            operator = ExpandedOperator(radon, self.basis)
        self._operators[solved.key] = operator
        for key in list(self._operators)[: -self._batching.operators]:
            self._operators.pop(key, None)
        return operator

    def _panels_in(self) -> int:
        """The length of the input's axis 3, where that belongs to one gather's panel."""
        if self.task.adj:
            return 1
        if self.options.panel.is_3d or self.options.panel.has_apexes:
            return self.inputs.source.shape[2]
        return int(self.inputs.remembered.number("panels", self.method.basis.count))

    def _basis(self) -> Basis:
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
        x = self.widest.curve.fold(self.widest.offsets)
        return replace(asked, span=asked.span or (float(x.min()), float(x.max())))
