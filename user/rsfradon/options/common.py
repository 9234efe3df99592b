"""The parameters that are no method's own."""

from dataclasses import dataclass
from typing import Literal

from ..base.limits import MOST_CURVES, MOST_TRACES
from ..geometry import FAMILIES
from .fields import (
    File,
    Floats,
    FloatsOrFile,
    FloatsOrTable,
    NumberOrFile,
    Output,
    Shares,
    parameter,
)


@dataclass(frozen=True)
class TaskOptions:
    topic = "What to do"

    adj: bool = parameter(
        True, "Go from gather to Radon panel. With {adj:n}, go from panel to gather."
    )
    inv: bool | None = parameter(
        None,
        "Invert. With {inv:n}, apply the plain operator or its exact adjoint. Default: as adj.",
    )
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] = parameter(
        "model",
        "The panel, the gather it predicts, the part that the rejected zone predicts, "
        "the input minus that part, the input with its missing traces filled in, or the panel's "
        "amplitude by frequency.",
    )

    @property
    def inverts(self) -> bool:
        return self.adj and self.inv is not False

    @property
    def subtracts(self) -> bool:
        return self.result in ("noise", "signal")

    @property
    def writes_panel(self) -> bool:
        """Say whether the panel has the user's axes: it is written, read, or a plain stack."""
        is_spectrum = self.result == "spectrum"
        return not self.adj or self.result == "model" or not (self.inverts or is_spectrum)


@dataclass(frozen=True)
class CurveOptions:
    topic = "The curve and the band"

    curve: str | None = parameter(
        None,
        "Curve to stack along. Default: linear; for {result:filled}, the one that predicts best.",
        choices=FAMILIES,
    )
    parab: bool | None = parameter(None, "The same as {curve:parabolic}.")
    x0: float = parameter(1.0, "Reference offset: p is the moveout in seconds at x0.", nonzero=True)
    y0: float | None = parameter(None, "Reference offset for py. Default: x0.", nonzero=True)
    moveout: File = parameter(
        None,
        "For {curve:table}, g in t = tau + p g: one value a trace, or a table by offset or angle.",
    )
    depth: float | None = parameter(
        None, "Focusing depth for {curve:foster}, in units of offset.", above=0
    )
    vel: float | None = parameter(None, "Velocity for {curve:diffraction}.", above=0)
    interoff: float = parameter(0.0, "The offset at which tau is measured, as in suradon.")
    fmin: float = parameter(0.0, "Lowest frequency in Hz.", least=0)
    fmax: float | None = parameter(None, "Highest frequency in Hz. Default: Nyquist.", above=0)
    aa: bool = parameter(False, "Antialias the operator.")
    rho: bool = parameter(False, "With {inv:n} or {adj:n}: the rho filter, as in sfslant.")
    interp: Literal["sinc", "linear"] = parameter(
        "sinc", "Interpolation in time; linear needs {aa:n}."
    )


@dataclass(frozen=True)
class PanelOptions:
    topic = "The panel's axes"

    np: int | None = parameter(
        None, "Number of p values. Default: to hold the events.", least=1, most=MOST_CURVES
    )
    p0: float | None = parameter(None, "First p. Default: to hold the events.")
    dp: float | None = parameter(
        None, "Step of p. Default: from the spread and the band.", nonzero=True
    )
    nv: int | None = parameter(
        None, "Number of velocities, in place of the p axis.", least=1, most=MOST_CURVES
    )
    v0: float | None = parameter(None, "First velocity, in units of offset and time.", nonzero=True)
    dv: float | None = parameter(None, "Step of velocity.", nonzero=True)
    npy: int | None = parameter(
        None, "3-D: number of py values, on axis 3. Default: np.", least=1, most=MOST_CURVES
    )
    py0: float | None = parameter(None, "First py. Default: p0.")
    dpy: float | None = parameter(None, "Step of py. Default: dp.", nonzero=True)
    na: int | None = parameter(
        None, "Number of apex positions, on axis 3.", least=1, most=MOST_CURVES
    )
    a0: float | None = parameter(None, "First apex position. Default: the least offset.")
    da: float | None = parameter(
        None, "Step of the apex. Default: to span the offsets.", nonzero=True
    )
    tpad: Floats | None = parameter(
        None,
        "Seconds that tau reaches beyond the record, or before,after. Default: none on a given p "
        "axis, and otherwise enough for every curve.",
        least=0,
    )

    @property
    def is_3d(self) -> bool:
        return (self.npy, self.py0, self.dpy) != (None, None, None)

    @property
    def has_apexes(self) -> bool:
        return (self.na, self.a0, self.da) != (None, None, None)

    @property
    def by_velocity(self) -> bool:
        return (self.nv, self.v0, self.dv) != (None, None, None)


@dataclass(frozen=True)
class LineOptions:
    topic = "Offsets and weights"

    offset: File = parameter(None, "Offsets: one set, or one set per gather. Default: axis 2.")
    nx: int | None = parameter(
        None,
        "Number of traces for {adj:n} or {result:filled}. Default: as the panel remembers.",
        least=1,
        most=MOST_TRACES,
    )
    ox: float | None = parameter(None, "Their first offset. Default: as the panel remembers.")
    dx: float | None = parameter(None, "Their step. Default: as the panel remembers.", nonzero=True)
    yoffset: File = parameter(None, "3-D: the traces' y. Default: axes 2 and 3 are x and y.")
    ny: int | None = parameter(None, "3-D: as nx, for y.", least=1, most=MOST_TRACES)
    oy: float | None = parameter(None, "3-D: as ox, for y.")
    dy: float | None = parameter(None, "3-D: as dx, for y.", nonzero=True)
    weight: File = parameter(None, "Weight of each trace: one set, or one set per gather.")


@dataclass(frozen=True)
class SurveyOptions:
    topic = "Trace headers and sampling"

    tfile: File = parameter(
        None, "Trace headers, as from sfsegyread or sfsuread. The input is then a list of traces."
    )
    key: str = parameter(
        "cdp", "A gather ends where this header changes: names, or bytes such as 189:i4."
    )
    offkey: str = parameter(
        "offset", "The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates."
    )
    select: str | None = parameter(
        None,
        "Do and write only the gathers first:last:step, by their key, or by their number from 1 "
        "in a cube. One range for each key, or with one key a list of gathers and ranges.",
    )
    format: int | None = parameter(
        None, "The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE."
    )
    d1: float | None = parameter(None, "Step of axis 1, in place of the input's.", above=0)
    o1: float | None = parameter(None, "Start of axis 1, in place of the input's.")


@dataclass(frozen=True)
class RawLineOptions:
    topic = "Raw lines and neighbours"

    vnmo: FloatsOrFile = parameter(
        None,
        "Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and "
        "the output are then raw; curve defaults to parabolic, and pcut to auto.",
        above=0,
        choices=("auto",),
    )
    tnmo: Floats | None = parameter(None, "The times of a vnmo list, as for sunmo.")
    cdp: Floats | None = parameter(
        None, "The cdps of several pairs of tnmo and vnmo lists, as for sunmo."
    )
    refine: float | None = parameter(
        None,
        "The share by which velocities may move to flatten the primaries; 0 takes them as given. "
        "Default: 0.12 where slow multiples are subtracted, and otherwise 0.",
        least=0,
        most=0.5,
    )
    vout: Output = parameter(
        None,
        "The velocities that were used. A file named .txt or .csv is a table, one named .par holds "
        "sunmo's lists, and any other is RSF.",
    )
    stretch: float | None = parameter(
        None,
        "With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for "
        "{result:filled}; with {pcut:auto}, 0.8 below the sea floor's first multiple.",
        above=0,
    )
    half: bool = parameter(False, "With vnmo: axis 2 or {offset} holds half-offsets.")
    CDPtype: int | None = parameter(
        None,
        "So many gathers in turn interleave the offsets of axis 2. Default: as sfnmo takes it.",
        least=1,
    )
    neighbours: int = parameter(
        0, "Gathers on each side that help an aliased or noisy gather.", least=0, most=20
    )
    follow: int | None = parameter(
        None,
        "The length of the runs of gathers in which sfradonsparse starts each from the one before; "
        "1 solves each afresh. Default: 8, or 1 if a panel is written.",
        least=1,
    )


@dataclass(frozen=True)
class SeparationOptions:
    topic = "What is removed"

    pcut: FloatsOrTable = parameter(
        None,
        "Reject p > pcut: a list with tcut, or a table by time and place. auto follows the "
        "primaries.",
        choices=("auto",),
    )
    plow: FloatsOrTable = parameter(None, "Also reject p < plow: a list with tcut, or a table.")
    reject: Literal["slow", "fast"] = parameter(
        "slow", "fast rejects the other side of the cuts, such as common-mode noise."
    )
    vcut: FloatsOrFile = parameter(
        None,
        "Reject what is slower: a list with tcut, or a file of velocities by time and place. "
        "With vnmo, 90% means that share of the velocities that are used.",
        above=0,
    )
    tcut: Floats | None = parameter(
        None, "Increasing intercept times of the pcut, plow or vcut values."
    )
    mask: File = parameter(None, "Weights shaped like one panel or spectrum, or all; 1 rejects.")
    protect: bool = parameter(True, "With a cut: keep moveout that the live traces cannot resolve.")
    tstart: NumberOrFile = parameter(
        None, "Nothing is removed above this time: one, or a file with one per gather or by place."
    )
    seafloor: NumberOrFile = parameter(
        None,
        "The sea floor's two-way time: one, a table by place, or a header that holds ms. swdep, "
        "gwdep and a column titled depth hold its depth. tcut then counts "
        "from it, and tstart defaults to just above its first multiple.",
        above=0,
    )
    guide: File = parameter(
        None, "A rough model of the noise from elsewhere, such as SRME, with the input's traces."
    )
    noise: Output = parameter(None, "What was removed, in the form of the result.")
    stack: Output = parameter(
        None,
        "Three traces for each gather: the mean stacks of the input, of the signal and "
        "of what was removed.",
    )
    zone: Output = parameter(None, "The rejected zone that was used, as {mask} takes it.")

    @property
    def cuts_by_share(self) -> bool:
        return isinstance(self.vcut, Shares)

    @property
    def is_picked(self) -> bool:
        return isinstance(self.pcut, str) and self.pcut == "auto"


@dataclass(frozen=True)
class TraceOptions:
    topic = "Mutes, amplitudes and bad traces"

    mute: File = parameter(
        "auto",
        "What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header "
        "each trace's mute time; or a file of times, by trace or by offset. With none, every "
        "sample is data, zeros and traces of zeros too.",
        choices=("auto", "zeros", "header", "none"),
    )
    balance: bool | None = parameter(
        None, "Even out decay with offset and time. Default: y, unless a panel is written."
    )
    robust: bool = parameter(True, "Give bursts, spikes and bad traces little weight.")
    adapt: bool | None = parameter(
        None, "Allow each trace a gain and a small static. Default: where that predicts better."
    )
    trim: float | None = parameter(
        None,
        "The largest shift in seconds by which statics and wobble are taken out before the fit, "
        "and put back after it; 0 for none. Default: one period where noise is subtracted or "
        "traces are filled in.",
        least=0,
    )


@dataclass(frozen=True)
class RunOptions:
    topic = "Running"

    qc: str | None = parameter(None, "The name of a PNG or PDF to draw, to judge the run by.")
    report: Output = parameter(
        None, "A table with a row for each gather: its leakage, its warnings and more."
    )
    verb: bool = parameter(False, "Report progress, misfit and distrusted traces.")
    memsize: int | None = parameter(
        None, "Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.", least=1
    )
    io: Literal["own", "rsf"] = parameter(
        "own", "rsf: read and write through Madagascar's rsf.api."
    )
    resume: bool = parameter(False, "With --output=: do only what a failed run left unfinished.")
