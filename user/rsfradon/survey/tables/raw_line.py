"""vnmo=: the velocities that each gather of a raw line starts from."""

from collections.abc import Iterator

import numpy as np

from ...base.errors import RadonError
from ...conditioning.nmo import Velocity
from ...formats.dataset import Dataset, side_array
from ...formats.remembered import file_mark, path_mark
from ...formats.source import Keys
from ...formats.titles import METRES
from ...geometry import Axis, Gather
from ...velocity.refine import Search
from ..inputs import Inputs
from ..lines.base import Line
from ..units import seconds_per_unit
from .velocities import Velocities

# The defaults of refine= and of stretch=, and what the latter gains below the first multiple.
_REFINE, _STRETCH, _MORE_STRETCH = 0.12, 0.3, 0.5
_DEFAULTS = ("refine", _REFINE), ("stretch", _STRETCH)
# Where nothing is removed, stretched events do no harm, and help the fit.
_STRETCH_TO_FILL = 0.6
# With no picks, a first reflection is looked for between these m/s, which cover water in ft/s too.
# A gather that shows none is given the velocity of water, at which no primary is removed.
_PLAUSIBLE, _WATER = (1200.0, 6500.0), 1480.0
# Offsets that name no unit and stay under this are in km.
_MOST_KM = 30.0


class RawLine:
    """A raw line has velocities, as `picks`, unless they are to be found.

    `time` is the gathers' axis, which a panel's may exceed. `may_move` says that no panel is
    written, so that the defaults are free to differ from gather to gather.
    """

    def __init__(
        self, inputs: Inputs, line: Line, dataset: Dataset | None, time: Axis, may_move: bool
    ) -> None:
        self._options, self._dataset, self._line = inputs.options, dataset, line
        raw, task = inputs.options.raw, inputs.options.task
        self.picks = dataset and Velocities(dataset, line, time)
        self._scale = 2 if raw.half else 1
        self._stretch = raw.stretch or (_STRETCH_TO_FILL if task.result == "filled" else _STRETCH)
        self._is_automatic = may_move and inputs.options.separation.is_picked
        self.reach = _REFINE * self._is_automatic if raw.refine is None else raw.refine
        if (raw.refine or not dataset) and not task.inverts:
            raise RadonError(
                f"{'refine=' if dataset else 'vnmo=auto'} needs an inversion: adj=y inv=y"
            )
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
            raise RadonError(f"vnmo= has {len(value)} values, so tnmo= needs as many times")
        dataset = (
            side_array("vnmo", value) if isinstance(value, tuple) else inputs.file("vnmo", value)
        )
        if dataset is None:
            for name in sorted({"stretch", "half", "refine", "vout"} & inputs.options.given):
                # A wrapper may pass every keyword on, with its default.
                if (value := getattr(inputs.options.raw, name)) and (name, value) not in _DEFAULTS:
                    raise RadonError(f"{name}= goes with vnmo=")
            return None
        return cls(inputs, line, dataset, time, may_move)

    def search(self, gather: Gather, time: Axis, floor_time: float | None) -> Search:
        raw, per_metre = self._options.raw, 1.0 if self.picks else self._per_metre(gather)
        values = (
            self.picks.of(gather).at(time.values)
            if self.picks
            else np.full(time.n, _WATER * per_metre)
        )
        given = Velocity(
            values,
            self._stretch,
            self._scale,
            more_stretch=_MORE_STRETCH * (self._is_automatic and raw.stretch is None),
            spares_top=self._is_automatic and self._options.separation.tstart is None,
            picks=values if self.picks and self.reach and raw.stretch else None,
        )
        plausible = None if self.picks else (_PLAUSIBLE[0] * per_metre, _PLAUSIBLE[1] * per_metre)
        return Search(given, self.reach, raw.refine is None, plausible, floor_time)

    def doubts(self) -> Iterator[str]:
        far = self._scale * abs(self._line.extent).max()
        if self.picks and far / self.picks.values.min() < self._line.time.d:
            yield "vnmo= bends no event by a sample; give it in the offsets' unit, km/s with km"

    def to_remember(self, is_stored: bool) -> Keys:
        """Return the keys by which a panel finds its velocities again, if it `is_stored`."""
        raw, dataset = self._options.raw, self._dataset
        keys: Keys = {"stretch": self._stretch, "half": raw.half}
        if self.picks and dataset and not self.reach:
            if dataset.path is None and dataset.size == 1:
                return keys | {"velocity": float(self.picks.values[0])}
            if dataset.path is not None:
                return keys | {"vnmo": file_mark(dataset)}
        if is_stored and not isinstance(raw.vout, str):
            raise RadonError("a panel needs its velocities in a file to go back; give vout=")
        return keys | {"vnmo": path_mark(raw.vout) if isinstance(raw.vout, str) else None}

    def _per_metre(self, gather: Gather) -> float:
        """Return a velocity of 1 m/s in the units of the offsets and of the time axis."""
        named = METRES.get((self._line.offset_unit or "").lower())
        metres = named or (METRES["km"] if gather.distances.max() < _MOST_KM else 1.0)
        return seconds_per_unit(self._line.source) / metres

    def _refuse_other_unit(self, fastest: float) -> None:
        distances = self._scale * abs(self._line.extent)
        nearest = distances[distances > 0].min(initial=np.inf)
        if self._line.end < nearest / fastest < np.inf and np.ptp(distances):
            raise RadonError(
                f"at {fastest:g}, the fastest of vnmo=, nothing reaches the offset {nearest:g} "
                "within the record; give the velocities in the offsets' unit, m/s with m"
            )
