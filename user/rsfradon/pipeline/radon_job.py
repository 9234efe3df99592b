"""The job of the methods that invert a Radon operator."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError, log
from ..base.threads import thread_count
from ..dsp.mutes import unmuted
from ..formats.pictures import Labels, check_picture, draw_review
from ..formats.remembered import Remembered
from ..geometry import Axis, Gather, Geometry
from ..methods.base import Method
from ..methods.traces import Treatment
from ..operators.choose import radon_operator
from ..operators.expanded import Basis, ExpandedOperator
from ..options.program import Values
from ..separation.zones import Zone, from_time
from . import axes
from .batching import plan_batches
from .diagnosis import aliasing_loss
from .inputs import Inputs
from .inversion import Inversion
from .job import Job, Outcome, in_groups
from .lines import open_line
from .mistakes import likely_mistake
from .products import radon_products
from .review import Review
from .zone_rules import ZoneRules

# The advice on aa= concerns a parameter, so a few gathers are enough to judge by.
_GATHERS_PER_ALIASING_CHECK = 64


class RadonJob(Job[Any]):
    """`widest` is the geometry on the user's axes, with offsets that span the whole line's."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        options, task = self.options, self.task
        self.method: Method[Any] = options.program.method_class(options.method)
        self.inverts = task.adj and task.inv is not False
        panels = 1 if task.adj else int(inputs.remembered.number("panels", self.method.basis.count))
        self.line = open_line(inputs, panels)
        self.keeps_axes = not self.inverts or task.result == "model"
        is_default_axis = task.adj and options.panel.p0 is None and options.panel.np is None
        on_the_axis = options.separation.mask, options.separation.zone, *self.method.side_outputs
        self.widens = (
            is_default_axis and not self.keeps_axes and all(v is None for v in on_the_axis)
        )
        self.widest = axes.radon_geometry(inputs, self.line, self.widens)
        solved = self._as_solved(self.widest)
        axes.refuse_huge_shifts(solved)
        self.method.check(solved)
        self.basis = self._basis(panels)
        method = self.method if self.inverts else None
        extra_copies = self.wanted("fit") + 1.5 * self.wanted("noise")
        self._batching = plan_batches(
            inputs.budget, self.line, solved, self.basis.count, method, extra_copies
        )
        self.batch, self.zones = self._batching.gathers, None
        if self.wanted("noise") or options.separation.zone:
            self.zones = ZoneRules(inputs, self.widest.tau, self.widest.p, self.line.count)
        if options.separation.pcut == "auto" and not self.widest.curve.family.invariant:
            raise RadonError("pcut=auto follows flat primaries; apply NMO and use parab=y")
        if self.method.side_outputs and not self.inverts:
            raise RadonError(f"{self.method.side_outputs[0]}= needs an inversion: adj=y inv=y")
        self.products = radon_products(inputs, self.line, self.widest, self.basis, self.method)
        if mistake := likely_mistake(inputs, self.line, self.widest, self.widens):
            log.warning("%s", mistake)
            # The fit will be poor too, and one line is enough.
            self.said = dict.fromkeys(("misfit", "p axis", "tau axis", "aa"), "")
        if options.run.qc:
            if not self.inverts:
                raise RadonError("qc= needs an inversion: adj=y inv=y")
            check_picture(options.run.qc)
            self.review = Review(self.line.count)
        self._operator = lru_cache(thread_count())(self._build_operator)
        robust, adapt, linear = options.traces.robust, options.traces.adapt, self.method.linear
        treatment = Treatment(
            robust, adapt, not (linear and self.keeps_axes), linear and not robust
        )
        warns = not robust and "robust" not in options.given
        self._inversion = Inversion(
            self.method, treatment, self.keeps_axes, is_default_axis, warns, bool(self.review)
        )

    @classmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        if remembered.text("program") == "sfdrt" and (
            remembered.text("kernel") != "curve"
            or remembered.number("ks")
            or remembered.number("pad")
        ):
            raise RadonError("the panel comes from one of sfdrt's own kernels; use sfdrt adj=n")
        return remembered, remembered.texts(axes.CURVE_PARAMETERS)

    def geometry(self, offsets: ndarray, start: float | None = None) -> Geometry:
        """On the user's axes. `start` is the time of the input's first sample."""
        time = self.widest.time
        delay = 0.0 if start is None else start - self.line.time.o
        return replace(self.widest, offsets=offsets, time=replace(time, o=time.o + delay))

    def transform(self, gathers: list[Gather]) -> list[Outcome]:
        def shared(gather: Gather) -> tuple[bytes, float, int]:
            return gather.offsets.tobytes(), gather.time.o, gather.number * self.widens

        outcomes = in_groups(gathers, shared, self._invert if self.inverts else self._apply)
        checks_aliasing = (
            self.widest.antialias and "aa" not in self.options.given | self.options.recalled
        )
        for outcome in outcomes:
            gather, arrays = outcome.gather, outcome.arrays
            geometry = self.geometry(gather.offsets, gather.time.o)
            if self.zones and "noise" in arrays:
                start = self.zones.start(gather.number)
                arrays["noise"] = from_time(arrays["noise"], geometry.time, start)
            if outcome.example:
                noise = arrays["noise"] if self.zones else gather.samples - arrays["fit"]
                outcome.example = outcome.example._replace(noise=noise * unmuted(gather.samples))
            if checks_aliasing and gather.number % _GATHERS_PER_ALIASING_CHECK == 0:
                given = gather.samples if self.task.adj else gather.samples[: geometry.p.n]
                outcome.remarks += aliasing_loss(
                    self._as_solved(geometry), given, not self.task.adj
                )
        return outcomes

    def cost(self, traces: int) -> float:
        return self._batching.share(traces)

    def draw(self) -> None:
        review, source = self.review, self.inputs.source
        if review and review.figures and self.options.run.qc:
            p = axes.p_axis_keys(self.widest, source.string("unit1"), self.line.offset_unit)
            drawn, count = len(review.figures), self.line.count or 0
            part = f", {drawn} resumed gathers of {count}" if drawn < count else ""
            labels = Labels(
                f"{self.options.program.name} on {source.name}{part}",
                f"Time ({source.string('unit1') or 's'})",
                f"Offset ({self.line.offset_unit or 'as given'})",
                f"{p['label2']} ({p['unit2']})".removesuffix(" ()"),
            )
            draw_review(self.options.run.qc, review.examples, review.stacks, review.figures, labels)

    def _invert(self, gathers: list[Gather]) -> list[Outcome]:
        first = gathers[0]
        shown = self.geometry(first.offsets, first.time.o)
        if self.widens:
            shown = replace(shown, p=self._inversion.axis_for(shown.covering(), first))
        protect = self.options.separation.protect
        zones = [
            Zone(shown, self.zones.rule(g.number), protect) if self.zones else None for g in gathers
        ]
        operator = self._operator(first.offsets.tobytes(), first.time.o, shown.p)
        return self._inversion.run(operator, gathers, zones)

    def _apply(self, gathers: list[Gather]) -> list[Outcome]:
        """The plain operator or its adjoint. Weights multiply the traces both ways."""
        first, given = gathers[0], np.stack([gather.samples for gather in gathers])
        operator = self._operator(first.offsets.tobytes(), first.time.o, self.widest.p)
        weights = [gather.weights for gather in gathers if gather.weights is not None]
        if self.task.adj:
            panels = operator.adjoint(given * np.stack(weights)[..., None] if weights else given)
        else:
            panels = given.reshape(len(given), self.basis.count, self.widest.p.n, -1)
        results = {"panel": panels}
        if self.wanted("fit"):
            results["fit"] = operator.forward(panels)
            if weights and not self.task.adj:
                results["fit"] *= np.stack(weights)[..., None]
        if self.zones:
            zones = np.stack([self.zones.plain(gather.number) for gather in gathers])
            rejected = np.multiply(panels, zones[:, None], dtype=np.float32)
            results |= {"noise": operator.forward(rejected), "zone": zones}
        return [
            Outcome(gather, {name: values[i] for name, values in results.items()})
            for i, gather in enumerate(gathers)
        ]

    def _as_solved(self, shown: Geometry) -> Geometry:
        return shown if self.keeps_axes else shown.covering()

    def _build_operator(self, offsets: bytes, start: float, p: Axis) -> ExpandedOperator:
        geometry = self._as_solved(replace(self.geometry(np.frombuffer(offsets), start), p=p))
        axes.refuse_huge_shifts(geometry)
        return ExpandedOperator(radon_operator(geometry, self._batching.uses_kernels), self.basis)

    def _basis(self, panels: int) -> Basis:
        remembered, asked = self.inputs.remembered, self.method.basis
        if panels > 1 and (kind := remembered.text("basis")):
            return Basis(kind, panels, (remembered.number("xlow"), remembered.number("xhigh")))
        if asked.count == 1 or not (self.task.adj or panels > 1):
            return Basis()
        x = self.widest.curve.fold(self.widest.offsets)
        return replace(asked, span=asked.span or (float(x.min()), float(x.max())))
