"""vnmo=: the velocities that each gather of a raw line starts from."""

from collections.abc import Iterator

import numpy as np

from ...base.errors import Message, Name, RadonError, Text
from ...formats.dataset import Dataset
from ...formats.remembered import file_mark, path_mark
from ...formats.source import Keys
from ...formats.titles import METRES
from ...geometry import Axis, Gather
from ...velocity.refine import Search, Searches, earlier_sea_floor
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from .sea_floor import SeaFloorTimes
from .velocities import Velocities

# Offsets that name no unit and stay under this are in km.
_MOST_KM = 30.0


class RawLine:
    """A raw line has velocities, as `picks`, unless they are to be found.

    `time` is the gathers' axis, which a panel's may exceed. `may_move` says that no panel is
    written.
    """

    def __init__(
        self, inputs: Inputs, line: Line, dataset: Dataset | None, time: Axis, may_move: bool
    ) -> None:
        self._options, self._dataset, self._line = inputs.options, dataset, line
        raw, task = inputs.options.raw, inputs.options.task
        self.picks = dataset and Velocities(inputs, dataset, line, time, for_nmo=True)
        self._searches = Searches(inputs.options, may_move)
        if (raw.refine or not dataset) and not task.inverts:
            name = Name("refine") if dataset else Name("vnmo", "auto")
            raise RadonError(Message("{} needs an inversion: {adj:y} {inv:y}", name))
        if self.picks:
            self._refuse_other_unit(float(self.picks.values.max()))

    @classmethod
    def of(cls, inputs: Inputs, line: Line, time: Axis, may_move: bool) -> "RawLine | None":
        """Return the velocities as they are given, or as a panel remembers them, if at all."""
        value, remembered = inputs.options.raw.vnmo, inputs.remembered
        if isinstance(value, str) and value == "auto":
            return cls(inputs, line, None, time, may_move)
        if value is None and remembered.text("velocity"):
            value = (remembered.number("velocity"),)
        if isinstance(value, tuple) and len(value) > 1:
            raise RadonError(
                Message("{vnmo} has {} values, so {tnmo} needs as many times", len(value))
            )
        dataset = inputs.file("vnmo") if value is None else inputs.opener("vnmo", value)
        if dataset is None:
            for name in sorted({"stretch", "half", "refine", "vout"} & inputs.options.given):
                if getattr(inputs.options.raw, name):
                    raise RadonError(Message("{} goes with {vnmo}", Name(name)))
            return None
        return cls(inputs, line, dataset, time, may_move)

    def search(self, gather: Gather, time: Axis, floor_time: float | None) -> Search:
        picks = self.picks.of(gather).at(time.values) if self.picks else None
        return self._searches.at(picks, time.n, self._units(gather), floor_time)

    def doubts(self, floors: SeaFloorTimes) -> Iterator[Text]:
        far = self._searches.scale * abs(self._line.extent).max()
        if self.picks and far / self.picks.values.min() < self._line.time.d:
            yield Message(
                "{vnmo} bends no event by a sample; give it in the offsets' unit, km/s with km"
            )
        gather = self._line.fullest_gather() if floors.is_given and self._options.task.adj else None
        # A node's direct arrival would pass for an earlier sea floor.
        if gather and (given := floors.at(gather)) and not floors.lies_on_it(gather):
            search = self.search(gather, gather.time, None)
            if seen := earlier_sea_floor(gather, search, given):
                yield floors.doubt(gather, given, seen)

    def to_remember(self, is_stored: bool) -> Keys:
        """Return the keys by which a panel finds its velocities again, if it `is_stored`."""
        raw, dataset = self._options.raw, self._dataset
        keys: Keys = {"stretch": self._searches.stretch, "half": raw.half}
        if self.picks and dataset and not self._searches.reach:
            if dataset.path is None and dataset.size == 1:
                return keys | {"velocity": float(self.picks.values[0])}
            if dataset.path is not None:
                return keys | {"vnmo": file_mark(dataset)}
        if is_stored and not isinstance(raw.vout, str):
            raise RadonError(
                Message("a panel needs its velocities in a file to go back; give {vout}")
            )
        return keys | {"vnmo": path_mark(raw.vout) if isinstance(raw.vout, str) else None}

    def _units(self, gather: Gather) -> tuple[float, ...]:
        """Return what 1 m/s may be in the units of the offsets and of the time axis."""
        named = (self._line.offset_unit or "").lower()
        guessed = ["km"] if gather.distances.max() < _MOST_KM else ["m", "ft"]
        seconds = seconds_per_unit(self._line.source)
        return tuple(seconds / METRES[unit] for unit in ([named] if named in METRES else guessed))

    def _refuse_other_unit(self, fastest: float) -> None:
        distances = self._searches.scale * abs(self._line.extent)
        nearest = distances[distances > 0].min(initial=np.inf)
        if self._line.end < nearest / fastest < np.inf and np.ptp(distances):
            raise RadonError(
                Message(
                    "at {:g}, the fastest of {vnmo}, nothing reaches the offset {:g} within "
                    "the record; give the velocities in the offsets' unit, m/s with m",
                    fastest,
                    nearest,
                )
            )
