"""A batch of a Radon job. It holds no file, so it can be sent to another process."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy import ndarray

from ...gather.filling import filled
from ...gather.plain import plain, reached_geometry
from ...gather.process import conclude, pose, process
from ...gather.result import Problem, Result, with_idle_traces
from ...gather.settings import Settings
from ...methods.base import WarmStart
from ...review.aliasing import aliasing_loss
from ...review.diagnosis import remarks_on
from ...review.examples import example_of
from ...review.record import entry_of
from ...review.remarks import GATHERS_PER_CHECK, axis_text, joined
from ...review.summary import leakage_of, stacks_of, summary_of
from ..planning.plan import Plan
from ..planning.products import MAIN
from ..planning.settings import Located
from .finished import Finished, in_groups, relative_misfit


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
    # The type of a row of report=, if that is asked for.
    row_type: np.dtype | None = None
    # What the last gather of the last batch has left for the next, by that one's number.
    _handed_on: dict[int, WarmStart | None] = field(default_factory=dict, init=False)

    def __call__(self, batch: list[Located]) -> list[Finished]:
        if self.kind == "filled":
            return [self._filled(one) for one in batch]
        if len(batch) == 1 or self.run_length > 1:
            return self._one_after_another(batch)
        problems = [pose(one.gather, one.settings(self.common)) for one in batch]
        return in_groups(problems, lambda one: one.operator.geometry.key, self._solved_together)

    def _one_after_another(self, batch: list[Located]) -> list[Finished]:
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

    def _solved_together(self, problems: list[Problem]) -> list[Finished]:
        gathers = [problem.conditioned for problem in problems]
        solutions = self.common.method.solve_together(problems[0].operator, gathers)
        return [self._finished(conclude(*pair)) for pair in zip(problems, solutions, strict=True)]

    def _filled(self, one: Located) -> Finished:
        samples, sources, result = filled(one.gather, one.settings(self.common), self.new_offsets)
        done = self._finished(result, samples)
        if "noise" in done.arrays:
            # The result's gather has the new traces after the input's.
            done.arrays["noise"] = done.arrays["noise"][: len(one.gather.offsets)]
        return replace(done, gather=one.gather, sources=sources)

    def _finished(self, result: Result, main: ndarray | None = None) -> Finished:
        plan, arrays = self.plan, {MAIN: self._main(result) if main is None else main}
        if "noise" in self.sides:
            arrays["noise"] = result.noise
        if "zone" in self.sides:
            arrays["zone"] = result.zone
        if "cut" in self.sides:
            arrays["cut"] = result.cut
        if "panel" in self.sides:
            solved = result.geometry
            arrays |= {"panel": result.panel[0], "p": solved.p.values, "tau": solved.tau.values}
        if "wout" in self.sides:
            arrays["wout"] = result.model_weights
        if "vout" in self.sides and result.velocity is not None:
            arrays["vout"] = result.velocity
        is_told = plan.is_reviewed or self.row_type is not None
        leakage = leakage_of(result) if is_told or plan.checks.leakage else np.nan
        remarks, reviewed = remarks_on(result, plan.checks, leakage), None
        if "stack" in self.sides:
            arrays["stack"] = stacks_of(result)
        if is_told:
            summary = summary_of(result, leakage)
            if self.row_type is not None:
                row = (*result.gather.key, *summary, joined(remarks))
                arrays["report"] = np.array(row, self.row_type)
            if plan.is_reviewed:
                entry = entry_of(result, summary, arrays.get("stack"))
                reviewed = entry, example_of(result, self.kind == "spectrum")
        return Finished(
            result.gather,
            arrays,
            remarks,
            self._notes(result),
            relative_misfit(result.gather, result.fit) if self.is_verbose else None,
            result.problem.conditioned.outliers.distrusted,
            reviewed,
        )

    def _main(self, result: Result) -> ndarray:
        match self.kind:
            case "signal":
                return with_idle_traces(result.signal, result.gather, fills_dead=False)
            case "fit":
                return with_idle_traces(result.fit, result.gather, fills_dead=True)
            case "noise":
                return result.noise
            case "spectrum":
                return result.spectrum
        return result.panel

    def _notes(self, result: Result) -> list[str]:
        geometry, axes = result.geometry, self.common.axes
        if not self.is_verbose or axes.is_written or None not in axes.requests.p:
            return []
        return [f"p axis: {axis_text(geometry.p, geometry, self.plan.checks.reports_moveout)}"]


@dataclass(frozen=True)
class PlainOperator:
    """Calling this takes a batch through the operator or its adjoint."""

    common: Settings
    plan: Plan
    kind: str
    adj: bool

    def __call__(self, batch: list[Located]) -> list[Finished]:
        axes = self.common.axes
        return in_groups(batch, lambda one: reached_geometry(one.gather, axes)[0].key, self._group)

    def _group(self, batch: list[Located]) -> list[Finished]:
        done, placed = [], [(one.gather, one.settings(self.common)) for one in batch]
        for one, made in zip(batch, plain(placed, self.adj, self.plan.needs_fit), strict=True):
            arrays, fit = {MAIN: made.result(self.kind)}, made.applied.fit
            if made.zone is not None:
                arrays["zone"] = made.zone
            if one.velocity:
                arrays["vout"] = one.velocity.given.values
            is_checked = self.plan.checks.aliasing and one.gather.number % GATHERS_PER_CHECK == 0
            remarks = aliasing_loss(made.geometry, made.given, not self.adj) if is_checked else ()
            misfit = relative_misfit(one.gather, fit) if self.adj and fit is not None else None
            done.append(Finished(one.gather, arrays, list(remarks), misfit=misfit))
        return done
