"""What a warning is, and which checks a run makes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.errors import log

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
