"""vnmo=: the NMO correction of each gather of a raw line."""

from collections.abc import Iterator

import numpy as np

from ...base.errors import RadonError
from ...conditioning.nmo import Velocity
from ...formats.dataset import Dataset, side_array
from ...formats.remembered import file_mark
from ...formats.source import Keys
from ...geometry import Axis, Gather
from ..inputs import Inputs
from ..lines.base import Line
from .picks import velocities


class RawLine:
    """A raw line has velocities, as `picks`. `scale` times an offset is a distance.

    `time` is the gathers' axis, which a panel's may exceed.
    """

    def __init__(self, inputs: Inputs, line: Line, dataset: Dataset, time: Axis) -> None:
        self._options, self._dataset, self._line = inputs.options.raw, dataset, line
        self.picks = velocities(dataset, line, time)
        self.scale = 2 if self._options.half else 1
        distances = self.scale * abs(line.extent)
        nearest = distances[distances > 0].min(initial=np.inf)
        fastest = self.picks.values.max()
        if line.end < nearest / fastest < np.inf and np.ptp(distances):
            raise RadonError(
                f"at {fastest:g}, the fastest of vnmo=, nothing reaches the offset {nearest:g} "
                "within the record; give the velocities in the offsets' unit, m/s with m"
            )

    @classmethod
    def of(cls, inputs: Inputs, line: Line, time: Axis) -> "RawLine | None":
        """Return the velocities as they are given, or as a panel remembers them, if at all."""
        value, remembered = inputs.options.raw.vnmo, inputs.remembered
        if value is None and remembered.text("velocity"):
            value = remembered.number("velocity")
        dataset = (
            side_array("vnmo", value) if isinstance(value, float) else inputs.file("vnmo", value)
        )
        if dataset is None:
            for name in sorted({"stretch", "half"} & inputs.options.given):
                if getattr(inputs.options.raw, name):
                    raise RadonError(f"{name}= goes with vnmo=")
            return None
        return cls(inputs, line, dataset, time)

    def velocity(self, gather: Gather, time: Axis) -> Velocity:
        return Velocity(self.picks.of(gather).at(time.values), self._options.stretch, self.scale)

    def doubts(self) -> Iterator[str]:
        line, times = self._line, self.picks.knots
        if self.scale * abs(line.extent).max() / self.picks.values.min() < line.time.d:
            yield "vnmo= bends no event by a sample; give it in the offsets' unit, km/s with km"
        late = times[times > 0]
        if len(times) > 1 and len(late) and late.min() > line.end and late.max() > 10 * line.end:
            yield (
                f"vnmo= has times up to {late.max():g}, and the record ends at {line.end:g}; "
                "if they are in ms, title their column time_ms"
            )

    def to_remember(self) -> Keys:
        keys: Keys = {"stretch": self._options.stretch, "half": self._options.half}
        if self._dataset.path is None and self._dataset.size == 1:
            return keys | {"velocity": float(self.picks.values[0])}
        return keys | {"vnmo": file_mark(self._dataset)}
