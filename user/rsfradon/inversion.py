"""From gathers of one geometry to their panels, fits and noise."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from .conditioning.traces import Traces, Treatment
from .diagnosis import Remark, events_of, unexplained, wider_axis
from .geometry import Axis, Geometry
from .grouping import Arrays
from .methods.base import Method
from .mutes import unmuted
from .operators.expanded import ExpandedOperator
from .separation.zones import Zone
from .threads import spread

_MOST_SLOPES = 801


@dataclass
class Outcome:
    """One gather's "panel", "fit", "noise", "zone" and side results, and what is known of it."""

    arrays: Arrays
    remarks: list[Remark] = field(default_factory=list)
    distrusted: Sequence[int] = ()


@dataclass(frozen=True)
class Inversion:
    """`is_written`: the panel is the result, and so keeps the user's axes."""

    method: Method
    treatment: Treatment
    is_written: bool
    is_default_axis: bool
    warns_of_outliers: bool

    def run(
        self,
        operator: ExpandedOperator,
        data: ndarray,
        weights: ndarray,
        zones: Sequence[Zone | None],
    ) -> list[Outcome]:
        def prepare(i: int) -> Traces:
            return Traces(data[i], weights[i], operator.geometry, self.treatment)

        gathers = spread(prepare, range(len(data)))
        solved = self.method.invert(operator.radon, gathers)
        return spread(
            lambda i: self._finish(operator, gathers[i], solved[i], zones[i]), range(len(data))
        )

    def axis_for(self, geometry: Geometry, data: ndarray, weights: ndarray) -> Axis:
        """The default p axis, widened to the gather's events at a step that its band allows."""
        traces = Traces(data, weights, geometry, self.treatment)
        p = wider_axis(events_of(traces.data, traces), geometry)
        if p == geometry.p:
            return p
        needed = traces.period * geometry.time.d * geometry.p_width / 4
        factor = max(1, min(needed, p.n / geometry.p.n), p.n / _MOST_SLOPES)
        step = p.d * factor
        first = np.floor(p.o / step) * step
        return Axis(int((p.values[-1] - first) / step) + 2, first, step)

    def _finish(
        self, operator: ExpandedOperator, traces: Traces, arrays: Arrays, zone: Zone | None
    ) -> Outcome:
        panel = arrays["panel"]
        fit = arrays["fit"] if "fit" in arrays else operator.forward(panel[None])[0]
        remarks = list(unexplained(traces, fit, self.is_written, self.is_default_axis))
        if self.warns_of_outliers and traces.has_loud_traces():
            text = "spikes, bursts or loud traces will smear into their neighbours; give robust=y"
            remarks.append(Remark("outliers", text))
        arrays = arrays | {"fit": traces.as_recorded(fit) + _filled_bias(traces)}
        if zone is not None:
            rejected, used = zone.reject(panel, traces)
            arrays["zone"] = zone.on_shown_axes(used, traces.geometry)
            noise = traces.as_recorded(operator.forward(rejected[None])[0])
            arrays["noise"] = noise * unmuted(traces.samples)
        return Outcome(arrays, remarks, traces.distrusted.tolist())


def _filled_bias(traces: Traces) -> ndarray:
    """Dead traces get that of a typical one."""
    typical = np.median(traces.bias[traces.order]) if len(traces.order) else 0
    return np.where(traces.trace_weights[:, None] > 0, traces.bias, np.float32(typical))
