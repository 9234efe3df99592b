"""A batch of gathers through a Radon operator. No file is held, so it can be pickled."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, Spelling, Text
from ...gather.filling import fill_gather
from ...gather.plain import apply_operator, reached_geometry
from ...gather.process import conclude, pose, process
from ...gather.result import Problem, Result, with_idle_traces
from ...gather.settings import Settings
from ...gather.shots import has_ground_roll
from ...methods.base import WarmStart
from ...review.aliasing import aliasing_loss
from ...review.diagnosis import on_filling, remarks_on
from ...review.examples import example_of
from ...review.record import entry_of
from ...review.remarks import GATHERS_PER_CHECK, axis_text, joined
from ...review.summary import leakage_of, row_type, stacks_of, summary_of
from ..planning.plan import Plan
from ..planning.products import MAIN
from ..planning.settings import LocatedGather
from .finished import GatherOutput, in_groups, relative_misfit

# The attribute of a result that each of these side outputs holds.
_SIDES = {
    "noise": "noise",
    "zone": "zone",
    "cut": "cut",
    "wout": "model_weights",
    "vout": "velocity",
}


@dataclass(frozen=True)
class Inverter:
    """Calling this takes a batch through `process`. `kind` is result=, and `sides` are products."""

    common: Settings
    plan: Plan
    kind: str
    sides: tuple[str, ...]
    is_verbose: bool
    new_offsets: ndarray | None
    run_length: int
    # That of the warnings in a row of report=.
    spelling: Spelling
    # What the last gather of the last batch has left for the next, by that one's number.
    _handed_on: dict[int, WarmStart | None] = field(default_factory=dict, init=False)

    def __call__(self, batch: list[LocatedGather]) -> list[GatherOutput]:
        if self.kind == "filled":
            return [self._filled(one) for one in batch]
        are_shots = any(has_ground_roll(one.gather, one.settings(self.common)) for one in batch)
        if len(batch) == 1 or self.run_length > 1 or are_shots:
            return self._one_after_another(batch)
        problems = [pose(one.gather, one.settings(self.common)) for one in batch]
        return in_groups(problems, lambda one: one.operator.geometry.key, self._solved_together)

    def _one_after_another(self, batch: list[LocatedGather]) -> list[GatherOutput]:
        done, last = [], self._handed_on.get(batch[0].gather.number)
        for one in batch:
            result = process(one.gather, one.settings(self.common), last)
            is_last_of_run = (one.gather.number + 1) % self.run_length == 0
            last = None if is_last_of_run else result.solution.warm_start
            if not one.gather.is_lead_in:
                done.append(self._finished(result))
        self._handed_on.clear()
        self._handed_on[batch[-1].gather.number + 1] = last
        return done

    def _solved_together(self, problems: list[Problem]) -> list[GatherOutput]:
        gathers = [problem.conditioned for problem in problems]
        solutions = self.common.method.solve_together(problems[0].operator, gathers)
        return [self._finished(conclude(*pair)) for pair in zip(problems, solutions, strict=True)]

    def _filled(self, one: LocatedGather) -> GatherOutput:
        made = fill_gather(one.gather, one.settings(self.common), self.new_offsets)
        done = self._finished(made.result, made.samples)
        done = replace(done, remarks=[*on_filling(made), *done.remarks])
        if "noise" in done.arrays:
            # The result's gather has the new traces after the input's.
            done.arrays["noise"] = done.arrays["noise"][: len(one.gather.offsets)]
        return replace(done, gather=one.gather, sources=made.sources)

    def _finished(self, result: Result, main: ndarray | None = None) -> GatherOutput:
        plan, arrays = self.plan, {MAIN: self._main(result) if main is None else main}
        arrays |= {name: getattr(result, _SIDES[name]) for name in self.sides if name in _SIDES}
        if "panel" in self.sides:
            solved = result.geometry
            arrays |= {"panel": result.panel[0], "p": solved.p.values, "tau": solved.tau.values}
        is_told = plan.is_reviewed or "report" in self.sides
        leakage = leakage_of(result) if is_told or plan.checks.leakage else np.nan
        remarks, reviewed = remarks_on(result, plan.checks, leakage), None
        if "stack" in self.sides:
            arrays["stack"] = stacks_of(result)
        if is_told:
            summary = summary_of(result, leakage)
            if "report" in self.sides:
                row = (*result.gather.key.values(), *summary, joined(remarks, self.spelling))
                arrays["report"] = np.array(row, row_type(list(result.gather.key)))
            if plan.is_reviewed:
                entry = entry_of(result, summary, arrays.get("stack"))
                reviewed = entry, example_of(result, self.kind == "spectrum")
        return GatherOutput(
            result.gather,
            arrays,
            remarks,
            list(self._notes(result)) if self.is_verbose else [],
            relative_misfit(result.gather, result.fit) if self.is_verbose else None,
            reviewed,
        )

    def _main(self, result: Result) -> ndarray:
        if self.kind in ("signal", "fit"):
            return with_idle_traces(getattr(result, self.kind), result.gather, self.kind == "fit")
        return np.asarray(getattr(result, "panel" if self.kind == "model" else self.kind))

    def _notes(self, result: Result) -> Iterator[Text]:
        geometry, axes = result.geometry, self.common.axes
        if not axes.is_written and None in axes.requests.p:
            told = axis_text(geometry.p, geometry, self.plan.checks.reports_moveout)
            yield Message("p axis: {}", told)
        if len(traces := result.problem.conditioned.outliers.distrusted):
            yield f"distrusted traces {' '.join(str(trace + 1) for trace in traces)}"


@dataclass(frozen=True)
class PlainOperator:
    """Calling this takes a batch through the operator or its adjoint."""

    common: Settings
    plan: Plan
    kind: str
    adj: bool

    def __call__(self, batch: list[LocatedGather]) -> list[GatherOutput]:
        axes = self.common.axes
        return in_groups(batch, lambda one: reached_geometry(one.gather, axes)[0].key, self._group)

    def _group(self, batch: list[LocatedGather]) -> list[GatherOutput]:
        done, placed = [], [(one.gather, one.settings(self.common)) for one in batch]
        for one, made in zip(
            batch, apply_operator(placed, self.adj, self.plan.needs_fit), strict=True
        ):
            arrays, fit = {MAIN: made.result(self.kind)}, made.applied.fit
            if made.zone is not None:
                arrays["zone"] = made.zone
            if one.velocity:
                arrays["vout"] = one.velocity.given.values
            is_checked = self.plan.checks.aliasing and one.gather.number % GATHERS_PER_CHECK == 0
            remarks = aliasing_loss(made.geometry, made.given) if is_checked else ()
            misfit = relative_misfit(one.gather, fit) if self.adj and fit is not None else None
            done.append(GatherOutput(one.gather, arrays, list(remarks), misfit=misfit))
        return done
