"""Each gather's rule for its rejected zone, from the options."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, Name, RadonError
from ...dsp.spectra import frequencies
from ...formats.dataset import Dataset, Records
from ...geometry import Axis, Function, Gather, Geometry
from ...separation.zones import Cuts, Mask, Rule, start_under
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line
from .columns import from_table, one_time_each
from .picks import Picks, picks_by_gather, same_for_all
from .velocities import Velocities

# No axis that the program chooses has a moveout of more record lengths than this.
_MOST_RECORDS = 10


class ZoneRules:
    """The rules serve panels on the axes of `geometry`. `cuts` are by their parameter."""

    def __init__(self, inputs: Inputs, line: Line, geometry: Geometry) -> None:
        options, given = inputs.options, inputs.options.separation
        options.refuse_together("pcut", "vcut", "mask")
        options.refuse_together("plow", "vcut", "mask")
        options.refuse_together("reject", "mask")
        self._geometry, self.is_spectral = geometry, False
        self._seconds = seconds_per_unit(line.source)
        self._mask: Records | None = None
        self.starts: Picks | None = None
        self.cuts: dict[str, Picks] = {}
        self._kind = Cuts(
            None,
            None,
            given.is_picked,
            given.vcut is not None,
            given.reject == "fast",
            given.cuts_by_share,
        )
        if dataset := inputs.file("mask"):
            self._take_mask(dataset, line)
        elif given.cuts_by_share:
            self.cuts["share"] = _listed(
                "vcut", np.array(given.vcut), np.array(given.tcut or [0.0])
            )
        elif given.vcut is not None:
            self.cuts["vcut"] = _velocities(inputs, line, geometry.time)
        elif given.pcut is None and given.plow is None:
            sides = (Name(name) for name in ("zone", "noise", "stack") if name in options.given)
            asked = next(sides, Name("result", options.task.result))
            raise RadonError(Message("{} needs a rejected zone: {pcut} or {mask}", asked))
        else:
            self.cuts = _slopes(inputs, line)
        if given.tstart is not None:
            self.starts = one_time_each(inputs.opener("tstart", given.tstart), "tstart", line)

    def rule(self, gather: Gather, floor: float | None = None) -> Rule:
        """Return a gather's rule. The times of tcut= count from the sea `floor`, if it has one."""
        if self._mask:
            weights = self._mask.take(gather.number, 1).reshape(self._geometry.rows, -1)
            return Mask(weights, self._geometry, self.is_spectral)
        cuts = {name: picks.of(gather) for name, picks in self.cuts.items()}
        if floor:
            listed = (name for name, picks in self.cuts.items() if picks.is_list)
            cuts |= {name: Function(cuts[name].knots + floor, cuts[name].values) for name in listed}
        low, high = cuts.get("plow"), cuts.get("pcut") or cuts.get("vcut") or cuts.get("share")
        if (
            low
            and high
            and (low.at(times := np.append(low.knots, high.knots)) >= high.at(times)).any()
        ):
            raise RadonError(Message("{plow} must be below {pcut}"))
        return replace(self._kind, high=high, low=low)

    def start(self, gather: Gather, floor: float | None) -> float:
        if self.starts:
            return float(self.starts.of(gather).values[0])
        return start_under(floor, self._geometry.time, self._seconds)

    def _take_mask(self, dataset: Dataset, line: Line) -> None:
        rows, tau = self._geometry.rows, self._geometry.tau
        self.is_spectral = dataset.shape[0] == frequencies(self._geometry.time).n != tau.n
        n1 = dataset.shape[0] if self.is_spectral else tau.n
        self._mask = Records(dataset, rows * n1, line.count, f"n1={n1} by {rows} curves")
        if dataset.shape[0] != n1:
            raise RadonError(f"{dataset.name} has n1={dataset.shape[0]}; the panel has {n1}")


def _listed(name: str, values: ndarray, times: ndarray) -> Picks:
    """Return the picks of a list of values, at the times of tcut=."""
    if len(values) != len(times):
        raise RadonError(
            Message("{} has {} values, so {tcut} needs as many times", Name(name), len(values))
        )
    if (np.diff(times) <= 0).any():
        raise RadonError(Message("the times of {} and {tcut} must increase", Name(name)))
    if name == "vcut" and values.min() <= 0:
        raise RadonError(Message("{vcut} holds a velocity that is not above zero"))
    return same_for_all(times, values.astype(np.float64))._replace(is_list=True)


def _slopes(inputs: Inputs, line: Line) -> dict[str, Picks]:
    """Return pcut= and plow=. Beside a list with tcut=, the other may be a single number."""
    options, given = inputs.options, inputs.options.separation
    if given.is_picked and not options.task.inverts:
        raise RadonError(Message("{pcut:auto} needs an inversion: {adj:y} {inv:y}"))
    values = {"pcut": None if given.is_picked else given.pcut, "plow": given.plow}
    lists = {name: np.array(one) for name, one in values.items() if isinstance(one, tuple)}
    if not lists:
        options.refuse_together("pcut" if given.pcut is not None else "plow", "tcut")
    times = np.array(given.tcut or [0.0])
    if any(len(one) == len(times) for one in lists.values()):
        lists = {
            n: np.resize(one, len(times)) if len(one) == 1 else one for n, one in lists.items()
        }
    cuts: dict[str, Picks] = {name: _listed(name, one, times) for name, one in lists.items()}
    for name, value in values.items():
        if value is not None and name not in lists:
            table = inputs.opener(name, value)
            if table.string("d1"):
                cuts[name] = picks_by_gather(table, table.axis(1).values, line, "p by time")
            else:
                cuts[name] = from_table(table, "time", name, line)
    return cuts


def _velocities(inputs: Inputs, line: Line, time: Axis) -> Picks:
    """Return vcut=, which is a list with tcut=, or a file."""
    given = inputs.options.separation
    dataset = inputs.opener("vcut", given.vcut)
    is_list = dataset.path is None and dataset.size == dataset.shape[0] != time.n
    if given.tcut or (is_list and not dataset.titles):
        return _listed("vcut", dataset.read_finite(0, dataset.size), np.array(given.tcut or [0.0]))
    velocities = Velocities(inputs, dataset, line, time)
    return Picks(velocities.knots, velocities.values, velocities.of)


def refuse_cut_in_seconds(rule: Rule, gather: Gather, user_geometry: Geometry) -> None:
    """Refuse a cut in seconds where p is in plain units, since it lies beyond every curve."""
    if not isinstance(rule, Cuts) or rule.by_velocity or not user_geometry.curve.family.invariant:
        return
    record = user_geometry.time.n * user_geometry.time.d
    x = user_geometry.offsets[gather.samples.any(axis=1)]
    span = float(np.ptp(user_geometry.curve.g(x))) if len(x) else 0.0
    for name, cut in (("pcut", rule.high), ("plow", rule.low)):
        size = 0.0 if cut is None else float(abs(cut.values).max())
        if cut is not None and size < record and size * span > _MOST_RECORDS * record:
            raise RadonError(
                Message(
                    "without {x0}, {}{:g} is a moveout of {:.3g} s across the gather; if it "
                    "is the moveout at the far offset, give {x0}{:g}",
                    Name(name),
                    cut.values[abs(cut.values).argmax()],
                    size * span,
                    abs(x).max(),
                )
            )
