"""The job of the methods that invert a Radon operator."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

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
from ..separation.dispersion import image
from ..separation.zones import Zone, from_time
from . import axes
from .batching import plan_batches
from .diagnosis import aliasing_loss
from .inputs import Inputs
from .inversion import Inversion
from .job import Job, Outcome, in_groups
from .lines import open_line
from .mistakes import likely_mistake
from .positions import Positions
from .products import radon_products
from .review import Review
from .zone_rules import ZoneRules

# The advice on aa= concerns a parameter, so a few gathers are enough to judge by.
_GATHERS_PER_ALIASING_CHECK = 64


class Place(NamedTuple):
    """A gather's x and y, and the time of its first sample. Equal places share an operator."""

    x: bytes
    y: bytes
    start: float


class RadonJob(Job[Any]):
    """`widest` is the geometry on the user's axes, with offsets that span the whole line's."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        options, task = self.options, self.task
        self.method: Method[Any] = options.program.method_class(options.method)
        self.inverts = task.adj and task.inv is not False
        self.line = open_line(inputs, self._panels_in())
        self.positions = Positions(inputs, self.line)
        self.keeps_axes = task.result != "spectrum" and (not self.inverts or task.result == "model")
        self.keeps_axes |= not task.adj
        x, y = self.positions.extent()
        is_default_axis = (
            task.adj and not {"p0", "np", "nv", "na", "a0", "da"} & options.given and y is None
        )
        on_the_axis = options.separation.mask, options.separation.zone, *self.method.side_outputs
        self.widens = is_default_axis and task.result in ("fit", "noise", "signal") and self.inverts
        self.widens &= all(value is None for value in on_the_axis)
        self.widest = axes.radon_geometry(inputs, self.line, x, y, self.widens)
        solved = self._as_solved(self.widest)
        axes.refuse_huge_shifts(solved)
        self.method.check(solved)
        self.basis = self._basis()
        self._refuse_what_needs_otherwise()
        method = self.method if self.inverts else None
        extra_copies = self.wanted("fit") + 1.5 * self.wanted("noise")
        self._batching = plan_batches(
            inputs.budget,
            self.line,
            self.positions.is_uniform,
            solved,
            self.basis.count,
            method,
            extra_copies,
        )
        self.batch, self.zones = self._batching.gathers, None
        if self.wanted("noise") or options.separation.zone:
            time, tau, rows = self.widest.time, self.widest.tau, self.widest.rows
            self.zones = ZoneRules(inputs, time, tau, rows, self.line.count)
        by_frequency = list(self.method.side_outputs)
        if self.zones and self.zones.is_spectral and options.separation.zone:
            by_frequency.append("zone")
        self.products = radon_products(
            inputs, self.line, self.positions, self.widest, self.basis, by_frequency
        )
        if mistake := likely_mistake(inputs, self.line, self.widest, self.widens):
            log.warning("%s", mistake)
            # The fit will be poor too, and one line is enough.
            self.said = dict.fromkeys(("misfit", "p axis", "tau axis", "aa"), "")
        if options.run.qc:
            check_picture(options.run.qc)
            self.review = Review(self.line.count)
        self._operator = lru_cache(thread_count())(self._build_operator)
        robust, adapt, linear = options.traces.robust, options.traces.adapt, self.method.linear
        treatment = Treatment(
            robust, adapt, not (linear and self.keeps_axes), linear and not robust
        )
        warns = not robust and "robust" not in options.given
        self._inversion = Inversion(
            self.method,
            treatment,
            self.keeps_axes,
            is_default_axis,
            warns,
            bool(self.review),
            self.wanted("fit"),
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

    def geometry(self, place: Place, p: Axis | None = None) -> Geometry:
        """On the user's axes."""
        widest, time = self.widest, self.widest.time
        other = widest.crossline and replace(widest.crossline, y=np.frombuffer(place.y))
        time = replace(time, o=time.o + (place.start - self.line.time.o))
        return replace(
            widest, offsets=np.frombuffer(place.x), crossline=other, time=time, p=p or widest.p
        )

    def place(self, gather: Gather) -> Place:
        placed = self.positions.placed(gather)
        return Place(
            placed.offsets.tobytes(), b"" if placed.y is None else placed.y.tobytes(), gather.time.o
        )

    def transform(self, gathers: list[Gather]) -> list[Outcome]:
        places = {gather.number: self.place(gather) for gather in gathers}

        def work(group: list[Gather]) -> list[Outcome]:
            place = places[group[0].number]
            return self._invert(group, place) if self.inverts else self._apply(group, place)

        outcomes = in_groups(gathers, lambda g: (places[g.number], g.number * self.widens), work)
        checks_aliasing = (
            self.widest.antialias and "aa" not in self.options.given | self.options.recalled
        )
        for outcome in outcomes:
            gather, arrays = outcome.gather, outcome.arrays
            geometry = self.geometry(places[gather.number])
            if self.zones and "noise" in arrays:
                start = self.zones.start(gather.number)
                arrays["noise"] = from_time(arrays["noise"], geometry.time, start)
            if outcome.example:
                noise = arrays["noise"] if self.zones else gather.samples - arrays["fit"]
                outcome.example = outcome.example._replace(noise=noise * unmuted(gather.samples))
            if checks_aliasing and gather.number % _GATHERS_PER_ALIASING_CHECK == 0:
                given = gather.samples if self.task.adj else gather.samples[: geometry.rows]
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

    def _invert(self, gathers: list[Gather], place: Place) -> list[Outcome]:
        shown = self.geometry(place)
        if self.widens:
            shown = replace(shown, p=self._inversion.axis_for(shown.covering(), gathers[0]))
        operator = self._operator(place, shown.p)
        outcomes = self._inversion.run(operator, gathers, [self._zone(shown, g) for g in gathers])
        return [self._with_spectrum(outcome, operator.geometry) for outcome in outcomes]

    def _apply(self, gathers: list[Gather], place: Place) -> list[Outcome]:
        """The plain operator or its adjoint. Weights multiply the traces both ways."""
        operator, given = (
            self._operator(place, self.widest.p),
            np.stack([g.samples for g in gathers]),
        )
        weights = [gather.weights for gather in gathers if gather.weights is not None]
        if self.task.adj:
            panels = operator.adjoint(given * np.stack(weights)[..., None] if weights else given)
        else:
            panels = given.reshape(len(given), self.basis.count, self.widest.rows, -1)
        outcomes = [Outcome(g, {"panel": panel}) for g, panel in zip(gathers, panels, strict=True)]
        if self.wanted("fit"):
            fits = operator.forward(panels)
            if weights and not self.task.adj:
                fits *= np.stack(weights)[..., None]
            for outcome, fit in zip(outcomes, fits, strict=True):
                outcome.arrays["fit"] = fit
        for outcome in outcomes:
            if zone := self._zone(self.geometry(place), outcome.gather):
                rejected, used = zone.reject(outcome.arrays["panel"], operator.geometry, None)
                outcome.arrays["zone"] = zone.on_shown_axes(used, operator.geometry)
                outcome.arrays["noise"] = operator.forward(rejected[None])[0]
        return [self._with_spectrum(outcome, operator.geometry) for outcome in outcomes]

    def _zone(self, shown: Geometry, gather: Gather) -> Zone | None:
        if not self.zones:
            return None
        given, rule = self.options.separation, self.zones.rule(gather.number)
        is_wanted = bool(given.zone or self.review)
        return Zone(shown, rule, given.protect, is_wanted, self._batching.uses_kernels)

    def _with_spectrum(self, outcome: Outcome, solved: Geometry) -> Outcome:
        if self.wanted("spectrum"):
            outcome.arrays["spectrum"] = image(
                outcome.arrays["panel"], solved, self.task.adj and not self.inverts
            )
        return outcome

    def _as_solved(self, shown: Geometry) -> Geometry:
        return shown if self.keeps_axes else shown.covering()

    def _build_operator(self, place: Place, p: Axis) -> ExpandedOperator:
        geometry = self._as_solved(self.geometry(place, p))
        axes.refuse_huge_shifts(geometry)
        radon = radon_operator(geometry, self._batching.uses_kernels, self.options.curve.rho)
        return ExpandedOperator(radon, self.basis)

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

    def _refuse_what_needs_otherwise(self) -> None:
        if self.inverts and self.options.curve.rho:
            raise RadonError("rho=y stands in for an inversion, so it needs inv=n")
        for name in [*self.method.side_outputs, *["qc"] * bool(self.options.run.qc)]:
            if not self.inverts:
                raise RadonError(f"{name}= needs an inversion: adj=y inv=y")
