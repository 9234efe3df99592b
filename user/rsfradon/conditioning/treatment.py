"""Which steps of conditioning a gather is given."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Treatment:
    """A treatment says which steps of conditioning are taken. `adapt=None` leaves that to the data.

    `removes_bias` also sets aside the noise that lies outside the signal's band. With `is_linear`,
    the bias is one that is linear in the data, and outliers are sought only once. With
    `keeps_amplitudes`, the panel is written and must give the gather back, so no taper is undone,
    and the balance only weighs the traces. With `subtracts`, the quiet above first breaks is a
    mute: a fit must not fill it, but a separation removes nothing there anyway, and does better
    without it. With `evens_wide_angles`, raw gathers are balanced by angle too. With `focuses`,
    statics and wobble are sought before the fit. No shift exceeds `trim`, in the unit of the time
    axis, or by default one period.
    """

    finds_mute: bool = True
    removes_bias: bool = False
    balance: bool = False
    robust: bool = False
    adapt: bool | None = False
    is_linear: bool = False
    keeps_amplitudes: bool = False
    subtracts: bool = False
    evens_wide_angles: bool = False
    focuses: bool = False
    trim: float | None = None
    # The unit of the time axis, which tells swell from signal.
    seconds_per_unit: float = 1.0

    @property
    def revises_outliers(self) -> bool:
        """Say whether outliers are also sought in the residual of a fit, which is then redone."""
        return self.robust and not self.is_linear
