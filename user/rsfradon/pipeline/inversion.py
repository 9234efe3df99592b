"""From gathers of one geometry to their panels, fits and noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map
from ..formats.pictures import Example
from ..geometry import Axis, Gather, Geometry
from ..methods.base import Arrays, Method
from ..methods.traces import Traces, Treatment
from ..operators.expanded import ExpandedOperator
from ..operators.shift import ShiftOperator
from ..separation.zones import Zone
from .diagnosis import Remark, events_of, tolerated, unexplained, wider_axis
from .job import Outcome

_MOST_SLOPES = 801


@dataclass(frozen=True)
class Inversion:
    """`keeps_axes`: the panel is the result, and so keeps the user's axes."""

    method: Method[Any]
    treatment: Treatment
    keeps_axes: bool
    is_default_axis: bool
    warns_of_outliers: bool
    is_reviewed: bool
    wants_fit: bool

    def run(
        self, operator: ExpandedOperator, gathers: list[Gather], zones: Sequence[Zone | None]
    ) -> list[Outcome]:
        prepared = parallel_map(lambda one: Traces(one, operator.geometry, self.treatment), gathers)
        solved = zip(gathers, prepared, self.method.invert(operator, prepared), zones, strict=True)
        return parallel_map(lambda parts: self._finish(operator, *parts), solved)

    def axis_for(self, geometry: Geometry, gather: Gather) -> Axis:
        """The default p axis, widened to the gather's events at a step that its band allows."""
        traces = Traces(gather, geometry, self.treatment)
        p = wider_axis(events_of(traces.data, traces), geometry)
        if p == geometry.p:
            return p
        needed = traces.period * geometry.time.d * geometry.p_width / 4
        factor = max(1, min(needed, p.n / geometry.p.n), p.n / _MOST_SLOPES)
        step = p.d * factor
        first = np.floor(p.o / step) * step
        return Axis(int((p.values[-1] - first) / step) + 2, first, step)

    def _finish(
        self,
        operator: ExpandedOperator,
        gather: Gather,
        traces: Traces,
        arrays: Arrays,
        zone: Zone | None,
    ) -> Outcome:
        panel, remarks = arrays["panel"], list[Remark]()
        if (
            self.wants_fit
            or "fit" in arrays
            or arrays.get("unfitted", 1) > tolerated(self.keeps_axes)
        ):
            fit = arrays["fit"] if "fit" in arrays else operator.forward(panel[None])[0]
            remarks += unexplained(traces, fit, self.keeps_axes, self.is_default_axis)
            if self.wants_fit:
                arrays["fit"] = traces.as_recorded(fit) + _filled_bias(traces)
        if self.warns_of_outliers and traces.has_loud_traces():
            text = "spikes, bursts or loud traces will smear into their neighbours; give robust=y"
            remarks.append(Remark("outliers", text))
        used = example = None
        if zone is not None:
            rejected, used = zone.reject(panel, traces.geometry, traces)
            if zone.is_wanted:
                arrays["zone"] = zone.on_shown_axes(used, traces.geometry)
            arrays["noise"] = traces.as_recorded(
                _forward(operator, rejected, arrays.get("top", np.inf))
            )
        if self.is_reviewed:
            example = _example(gather, arrays["fit"], panel, used, traces.geometry)
        return Outcome(gather, arrays, remarks, traces.distrusted.tolist(), example=example)


def _forward(operator: ExpandedOperator, panel: ndarray, top: ndarray | float) -> ndarray:
    """Of a panel that is empty above the frequency `top`, and in many of its rows."""
    radon = operator.radon
    if not isinstance(radon, ShiftOperator) or len(panel) > 1:
        return operator.forward(panel[None])[0]
    some = np.flatnonzero((panel[0] != 0).any(axis=1))
    rows = slice(int(some[0]), int(some[-1]) + 1) if len(some) else slice(0, 1)
    return radon.narrowed(rows, float(top)).forward(panel[:, rows])[0]


def _example(
    gather: Gather, fit: ndarray, panel: ndarray, zone: ndarray | None, solved: Geometry
) -> Example:
    """With the strongest plane of a panel that has several."""
    planes = panel[0].reshape(-1, solved.p.n, solved.tau.n)
    best = int(abs(planes).sum(axis=(1, 2)).argmax())
    if zone is not None:
        zone = (
            zone.reshape(planes.shape)[best] if zone.shape == panel[0].shape else np.zeros((1, 1))
        )
    return Example(gather, fit, planes[best], zone, solved.tau, solved.p)


def _filled_bias(traces: Traces) -> ndarray:
    """Dead traces get that of a typical one."""
    typical = np.median(traces.bias[traces.order]) if len(traces.order) else 0
    return np.where(traces.trace_weights[:, None] > 0, traces.bias, np.float32(typical))
