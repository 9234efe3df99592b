"""What a warning is, which checks a run makes, and a p axis as text."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.errors import log
from ..geometry import Axis, Geometry

# Advice on a parameter concerns the whole line, so one gather in so many is enough to judge by.
GATHERS_PER_CHECK = 64
# The kinds of warning that a wrong set-up also causes, and that would only repeat it.
FOLLOWING = "misfit", "p axis", "tau axis", "aa", "harm", "nmo", "round trip", "leakage"
# A row of the report holds so much of a gather's warnings.
MOST_CHARACTERS = 500


class Remark(NamedTuple):
    """One remark of each kind is made in a run.

    Its `severity` ranks the gathers. A remark that has none concerns the whole line.
    """

    kind: str
    text: str
    severity: float | None = None


@dataclass(frozen=True)
class Checks:
    """A check is left out where the user has given the parameter that it would advise.

    Where the user has chosen no unit for p, a remark `reports_moveout` in seconds.
    """

    outliers: bool
    decay: bool
    aliasing: bool
    nmo: bool
    leakage: bool
    reports_moveout: bool


def joined(remarks: Iterable[Remark]) -> str:
    return " | ".join(remark.text for remark in remarks)


@dataclass
class _Kind:
    """So many gathers had this kind of warning. These are the `first` and the `worst`."""

    count: int
    first: str
    worst: str
    severity: float | None


@dataclass
class Tally:
    """A tally prints the first warning of each kind, and counts the rest.

    Under MPI, only the first rank `prints`.
    """

    prints: bool = True
    _kinds: dict[str, _Kind] = field(default_factory=dict)

    def add(self, where: str, remarks: Iterable[Remark]) -> None:
        for kind, text, severity in remarks:
            text = f"{where}: {text}" if where else text
            self._join(kind, _Kind(1, text, text, severity))

    def merge(self, other: "Tally") -> None:
        for name, kind in other._kinds.items():
            self._join(name, kind)

    def sum_up(self) -> None:
        for name, kind in self._kinds.items():
            if kind.count > 1 and kind.severity is not None:
                worst = kind.worst.partition(";")[0]
                log.warning(
                    "%d gathers had the %s warning; the worst is %s", kind.count, name, worst
                )

    def _join(self, name: str, new: _Kind) -> None:
        # After a wrong set-up the fit is poor too, and one line is enough.
        if name in FOLLOWING and {"set-up", "nmo"} & self._kinds.keys():
            return
        if (old := self._kinds.setdefault(name, new)) is new:
            if self.prints:
                log.warning("%s", new.first)
            return
        old.count += new.count
        if (new.severity or 0) > (old.severity or 0):
            old.worst, old.severity = new.worst, new.severity


def moveout_offset(geometry: Geometry, as_moveout: bool) -> float | None:
    """Return the far offset, if p is to be told as the moveout there, and can be."""
    curve, far = geometry.curve, float(abs(geometry.offsets).max())
    has_moveout = curve.family.invariant and curve.name != "table" and not geometry.by_velocity
    if as_moveout and has_moveout and far not in (0, 1) and not curve.origin:
        return far
    return None


def axis_text(p: Axis, geometry: Geometry, as_moveout: bool) -> str:
    """Return the parameters that give this axis, in units that a user can judge."""
    if (far := moveout_offset(geometry, as_moveout)) is None:
        return f"np={p.n} p0={p.o:.9g} dp={p.d:.9g}"
    seconds = float(geometry.curve.g(np.array(far)))
    first, step = p.o * seconds, p.d * seconds
    moveouts = f"moveouts of {first:.3g} to {first + step * (p.n - 1):.3g} s at the far offset"
    return f"{moveouts}, which is x0={far:.9g} np={p.n} p0={first:.9g} dp={step:.9g}"
