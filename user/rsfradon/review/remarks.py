"""What a warning is, and which checks a run makes."""

from dataclasses import dataclass
from typing import NamedTuple

# Advice on a parameter concerns the whole line, so one gather in so many is enough to judge by.
GATHERS_PER_CHECK = 64
# The kinds of warning that a wrong set-up also causes, and that would only repeat it.
FOLLOWING = "misfit", "p axis", "tau axis", "aa", "harm", "nmo", "round trip"


class Remark(NamedTuple):
    """One remark of each kind is made in a run."""

    kind: str
    text: str


@dataclass(frozen=True)
class Checks:
    """A check is left out where the user has given the parameter that it would advise.

    Where the user has chosen no unit for p, a remark `reports_moveout` in seconds.
    """

    outliers: bool
    decay: bool
    aliasing: bool
    nmo: bool
    reports_moveout: bool
