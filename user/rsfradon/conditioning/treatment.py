"""Which steps of conditioning a job takes."""

from dataclasses import dataclass
from enum import Enum, auto


class Purpose(Enum):
    """What the solution is for."""

    # A written panel must give its gather back, so no amplitude is changed before the solve.
    PANEL = auto()
    FIT = auto()
    FILLING = auto()
    # Nothing is subtracted above the first breaks, so that quiet counts as a mute.
    SUBTRACTION = auto()


@dataclass(frozen=True)
class Treatment:
    """The conditioning of a line: the user's five switches, and three facts about the job.

    The switches are mute=auto, balance=, robust=, adapt= and trim=. `adapt=None` leaves that step
    to the data. `trim` is the largest shift in the unit of the time axis, and None stands for one
    period. A solver that `is_one_pass` makes no second fit, so it finds outliers only in the data
    and not in a residual. `seconds_per_unit` is the unit of the time axis.
    """

    finds_mute: bool = True
    balance: bool = False
    robust: bool = False
    adapt: bool | None = False
    trim: float | None = None
    purpose: Purpose = Purpose.FIT
    is_one_pass: bool = False
    seconds_per_unit: float = 1.0

    @property
    def subtracts(self) -> bool:
        return self.purpose is Purpose.SUBTRACTION

    @property
    def keeps_amplitudes(self) -> bool:
        return self.purpose is Purpose.PANEL

    @property
    def is_linear(self) -> bool:
        """Say whether the result must be linear in the data, as with sfradonaa robust=n."""
        return self.is_one_pass and not self.robust

    @property
    def removes_bias(self) -> bool:
        """Say whether a constant bias, and noise outside the signal's band, are set aside."""
        return not (self.is_one_pass and self.keeps_amplitudes)

    @property
    def revises_outliers(self) -> bool:
        """Say whether outliers are also sought in the residual of a fit, which is then redone."""
        return self.robust and not self.is_one_pass

    @property
    def trims(self) -> bool:
        """Say whether residual statics are sought before the fit."""
        if self.trim is not None:
            return self.trim > 0
        return self.purpose in (Purpose.SUBTRACTION, Purpose.FILLING) and not self.is_linear
