"""What a warning is, which checks a run makes, and a p axis as text."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.errors import COMMAND_LINE, Message, Spelling, Text, log
from ..geometry import Axis, Geometry

# Interval, in gathers, between the checks whose advice concerns the whole line.
GATHERS_PER_CHECK = 64
# The kinds of warning that a wrong set-up also causes, and that would only repeat it.
FOLLOWING = "misfit", "p axis", "tau axis", "aa", "harm", "nmo", "round trip", "leakage"
# Maximum length of a gather's warnings in a row of the report.
MOST_CHARACTERS = 500


class Remark(NamedTuple):
    """One remark of each kind is made in a run.

    Its `severity` ranks the gathers. A remark that has none concerns the whole line.
    """

    kind: str
    text: Text
    severity: float | None = None


@dataclass(frozen=True)
class Checks:
    """A check is left out where the user has given the parameter that it would advise.

    Where the user has chosen no unit for p, a remark `reports_moveout` in seconds.
    """

    aliasing: bool
    nmo: bool
    leakage: bool
    reports_moveout: bool


def joined(remarks: Iterable[Remark], spelling: Spelling) -> str:
    return " | ".join(spelling.text(remark.text) for remark in remarks)


@dataclass
class _Kind:
    """The number of gathers that had one kind of warning, with the `first` and the `worst`."""

    count: int
    first: str
    worst: str
    severity: float | None


@dataclass
class Tally:
    """A tally prints the first warning of each kind in its `spelling`, and counts the rest.

    It holds them all until `release`, so that a run which fails at once prints only its error.
    Under MPI, only the first rank `prints`.
    """

    spelling: Spelling = COMMAND_LINE
    prints: bool = True
    _kinds: dict[str, _Kind] = field(default_factory=dict)
    _held: list[tuple[int, str]] = field(default_factory=list)
    _is_released: bool = False

    def warn(self, message: Text, level: int = logging.WARNING) -> None:
        """Say something of the whole run."""
        self._held += [(level, self.spelling.text(message))] if self.prints else []
        if self._is_released:
            self.release()

    def release(self) -> None:
        self._is_released = True
        while self._held:
            level, text = self._held.pop(0)
            log.log(level, "%s", text)

    def add(self, where: str, remarks: Iterable[Remark]) -> None:
        for kind, message, severity in remarks:
            text = self.spelling.text(Message("{}: {}", where, message) if where else message)
            self._join(kind, _Kind(1, text, text, severity))

    def merge(self, other: "Tally") -> None:
        for name, kind in other._kinds.items():
            self._join(name, kind)

    def sum_up(self) -> None:
        self.release()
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
            self.warn(new.first)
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


def axis_text(p: Axis, geometry: Geometry, as_moveout: bool) -> Message:
    """Return the parameters that give this axis, in units that a user can judge."""
    if (far := moveout_offset(geometry, as_moveout)) is None:
        return Message("{np}{} {p0}{:.9g} {dp}{:.9g}", p.n, p.o, p.d)
    seconds = float(geometry.curve.g(np.array(far)))
    first, step = p.o * seconds, p.d * seconds
    moveouts = f"moveouts of {first:.3g} to {first + step * (p.n - 1):.3g} s at the far offset"
    return Message(
        "{}, which is {x0}{:.9g} {np}{} {p0}{:.9g} {dp}{:.9g}", moveouts, far, p.n, first, step
    )
