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
        "Solve for the panel by inversion. With {inv:n}, apply only the stack, or with {adj:n} "
        "its exact adjoint. Default: invert from gather to panel, and not on the way back.",
    )
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] = parameter(
        "model",
        "What to write. model is the Radon panel, and fit is the gather that it predicts. noise "
        "is what the cut rejects, and signal is the input less that. filled is the input with its "
        "missing traces filled in. spectrum is the panel's amplitude by frequency.",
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
    x0: float = parameter(
        1.0,
        "The reference offset. With it, p is the moveout in seconds at that offset.",
        nonzero=True,
    )
    y0: float | None = parameter(
        None,
        "In 3-D, the reference offset of the second slope py. Default: the same as {x0}.",
        nonzero=True,
    )
    moveout: File = parameter(
        None,
        "For {curve:table}: a file with g in t = tau + p g, either one value for each trace or a "
        "table by offset or angle.",
    )
    depth: float | None = parameter(
        None, "For {curve:foster}: the focusing depth, in the unit of the offsets.", above=0
    )
    vel: float | None = parameter(
        None, "For {curve:diffraction}: the velocity of the medium.", above=0
    )
    interoff: float = parameter(
        0.0, "The offset at which the intercept time tau is measured, as in suradon."
    )
    fmin: float = parameter(0.0, "Lowest frequency in Hz.", least=0)
    fmax: float | None = parameter(None, "Highest frequency in Hz. Default: Nyquist.", above=0)
    aa: bool = parameter(False, "Antialias the operator.")
    rho: bool = parameter(
        False,
        "Apply the rho filter to a plain stack or its adjoint, as sfslant does. It needs {inv:n} "
        "or {adj:n}.",
    )
    interp: Literal["sinc", "linear"] = parameter(
        "sinc", "How traces are interpolated in time. linear is quicker, and needs {aa:n}."
    )


@dataclass(frozen=True)
class PanelOptions:
    topic = "The panel's axes"

    np: int | None = parameter(
        None,
        "The number of values of p in the panel. Default: enough to hold the events.",
        least=1,
        most=MOST_CURVES,
    )
    p0: float | None = parameter(
        None, "The first value of p. Default: low enough to hold the events."
    )
    dp: float | None = parameter(
        None,
        "The step of p. Default: fine enough for the offsets and the frequencies of the data.",
        nonzero=True,
    )
    nv: int | None = parameter(
        None,
        "The number of velocities, for a panel that has a velocity axis in place of p.",
        least=1,
        most=MOST_CURVES,
    )
    v0: float | None = parameter(
        None,
        "The first velocity of a velocity axis, in the units of offset and time.",
        nonzero=True,
    )
    dv: float | None = parameter(None, "The step of a velocity axis.", nonzero=True)
    npy: int | None = parameter(
        None,
        "In 3-D, the number of values of the second slope py, on the panel's axis 3. Default: the "
        "same as {np}.",
        least=1,
        most=MOST_CURVES,
    )
    py0: float | None = parameter(None, "In 3-D, the first value of py. Default: the same as {p0}.")
    dpy: float | None = parameter(
        None, "In 3-D, the step of py. Default: the same as {dp}.", nonzero=True
    )
    na: int | None = parameter(
        None,
        "The number of apex positions for curves with a shifted apex, on the panel's axis 3.",
        least=1,
        most=MOST_CURVES,
    )
    a0: float | None = parameter(
        None, "The first apex position, as an offset. Default: the least offset."
    )
    da: float | None = parameter(
        None,
        "The step of the apex position. Default: such that the positions span the offsets.",
        nonzero=True,
    )
    tpad: Floats | None = parameter(
        None,
        "The time in seconds by which the panel extends beyond each end of the record, or two "
        "times, before and after. Default: none if you give the p axis, and otherwise enough for "
        "every curve.",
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

    offset: File = parameter(
        None,
        "A file of offsets, with one set for all gathers or one for each. Default: axis 2 of RSF, "
        "or the trace headers.",
    )
    nx: int | None = parameter(
        None,
        "The number of traces to make with {adj:n} or {result:filled}. Default: those of the "
        "original gather.",
        least=1,
        most=MOST_TRACES,
    )
    ox: float | None = parameter(
        None,
        "The first offset of the traces that {adj:n} or {result:filled} makes. Default: that of "
        "the original gather.",
    )
    dx: float | None = parameter(
        None,
        "The offset step of the traces that {adj:n} or {result:filled} makes. Default: that of "
        "the original gather.",
        nonzero=True,
    )
    yoffset: File = parameter(
        None,
        "In 3-D, a file with the y offset of each trace. Default: axes 2 and 3 of the input are x "
        "and y.",
    )
    ny: int | None = parameter(
        None,
        "In 3-D, the number of traces along y to make with {adj:n}.",
        least=1,
        most=MOST_TRACES,
    )
    oy: float | None = parameter(
        None, "In 3-D, the first y offset of the traces that {adj:n} makes."
    )
    dy: float | None = parameter(
        None, "In 3-D, the step in y of the traces that {adj:n} makes.", nonzero=True
    )
    weight: File = parameter(
        None, "A file with a weight for each trace, with one set for all gathers or one for each."
    )


@dataclass(frozen=True)
class SurveyOptions:
    topic = "Trace headers and sampling"

    tfile: File = parameter(
        None,
        "The trace headers of an RSF input, as sfsegyread or sfsuread writes them. The input is "
        "then a list of traces.",
    )
    key: str = parameter(
        "cdp",
        "The trace header that tells the gathers apart: one name or several, or a byte and a type "
        "such as 189:i4.",
    )
    offkey: str = parameter(
        "offset",
        "The trace header that holds the offsets: a name, a byte and a type such as 221:f4, or xy "
        "to compute them from the coordinates.",
    )
    select: str | None = parameter(
        None,
        "Process and write only some gathers, given as first:last:step by their key, or in an RSF "
        "cube by their number from 1. Give one range for each key. With one key, you may give a "
        "list of gathers and ranges.",
    )
    format: int | None = parameter(
        None, "The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE."
    )
    d1: float | None = parameter(
        None, "The sample interval, if that of the input is wrong or missing.", above=0
    )
    o1: float | None = parameter(
        None, "The time of the first sample, if that of the input is wrong or missing."
    )


@dataclass(frozen=True)
class RawLineOptions:
    topic = "Raw lines and neighbours"

    vnmo: FloatsOrFile = parameter(
        None,
        "Rms velocities for raw gathers: a file of picks, a list with {tnmo}, or auto to find "
        "them in marine data. The input and the output are then without NMO. The default curve "
        "becomes parabolic, and the default cut {pcut:auto}.",
        above=0,
        choices=("auto",),
    )
    tnmo: Floats | None = parameter(
        None, "The times that go with a list of velocities in {vnmo}, as for sunmo."
    )
    cdp: Floats | None = parameter(
        None, "The cdp of each pair of {tnmo} and {vnmo} lists, as for sunmo."
    )
    refine: float | None = parameter(
        None,
        "The fraction by which the velocities of {vnmo} may change in order to flatten the "
        "primaries. 0 takes them as given. Default: 0.12 when slow multiples are subtracted, and "
        "otherwise 0.",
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
        "With {vnmo}: the NMO stretch, t / t0 - 1, beyond which nothing is removed. Default: 0.3, "
        "but 0.8 below the first multiple of the sea floor, and 0.6 for {result:filled}.",
        above=0,
    )
    half: bool = parameter(
        False, "With {vnmo}: the offsets are half-offsets, as they are by default for sfnmo."
    )
    CDPtype: int | None = parameter(
        None,
        "The number of adjacent gathers of an RSF cube over which the offsets interleave. "
        "Default: what sfnmo would take.",
        least=1,
    )
    neighbours: int = parameter(
        0,
        "The number of gathers on each side whose traces help to solve an aliased or noisy gather.",
        least=0,
        most=20,
    )
    follow: int | None = parameter(
        None,
        "sfradonsparse saves time by starting each gather from the solution of the one before. "
        "This is the number of gathers after which it starts afresh. Default: 8, or 1 if a panel "
        "is written.",
        least=1,
    )


@dataclass(frozen=True)
class SeparationOptions:
    topic = "What is removed"

    pcut: FloatsOrTable = parameter(
        None,
        "Reject every p above this cut. Give one value, a list with {tcut}, a table by time and "
        "cdp, or auto to let the program cut beside the primaries.",
        choices=("auto",),
    )
    plow: FloatsOrTable = parameter(
        None, "Also reject every p below this cut. Give one value, a list with {tcut}, or a table."
    )
    reject: Literal["slow", "fast"] = parameter(
        "slow",
        "Which side of the cuts is noise. fast rejects what lies inside them, such as common-mode "
        "noise or an air wave.",
    )
    vcut: FloatsOrFile = parameter(
        None,
        "Reject every event that is slower than this velocity. Give one value, a list with "
        "{tcut}, or a file of velocities by time and cdp. With {vnmo}, 90% means that fraction of "
        "the NMO velocities.",
        above=0,
    )
    tcut: Floats | None = parameter(
        None, "The increasing intercept times that go with a list in {pcut}, {plow} or {vcut}."
    )
    mask: File = parameter(
        None,
        "A file of weights in the shape of the panel or its spectrum, in place of a cut. A weight "
        "of 1 rejects. It may hold one mask for all gathers or one for each.",
    )
    protect: bool = parameter(
        True,
        "Keep events beyond the cut if their moveout on the live traces is too small to tell them "
        "from signal, as under a mute.",
    )
    tstart: NumberOrFile = parameter(
        None,
        "Remove nothing above this time. Give one time, or a file with one for each gather or by "
        "cdp.",
    )
    seafloor: NumberOrFile = parameter(
        None,
        "The two-way time of the sea floor: one time, a table by cdp, or a trace header that "
        "holds ms. The headers swdep and gwdep, and a column titled depth, hold its depth. {tcut} "
        "then counts from the sea floor, and the removal starts just above its first multiple.",
        above=0,
    )
    guide: File = parameter(
        None,
        "A file with a prediction of the multiples, such as one from SRME, for adaptive "
        "subtraction. It has the same traces as the input.",
    )
    noise: Output = parameter(None, "The noise that was removed, in the same form as the result.")
    stack: Output = parameter(
        None,
        "Three stacks of each gather: of the input, of the signal, and of what was removed.",
    )
    zone: Output = parameter(
        None, "The weights of the rejected part of the panel, in the form that {mask} takes."
    )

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
        "How muted samples are recognized. They pass through unchanged. auto finds mutes from the "
        "amplitudes, zeros takes exact zeros, and header takes each trace's mute time. A file "
        "gives mute times by trace or by offset. With none, every sample is data, even a trace of "
        "zeros.",
        choices=("auto", "zeros", "header", "none"),
    )
    balance: bool | None = parameter(
        None,
        "Correct the decay of amplitude with offset and time before the fit, and restore it "
        "afterwards. Default: on, unless a panel is written or you give {robust:n}.",
    )
    robust: bool = parameter(True, "Give little weight to noise bursts, spikes and bad traces.")
    adapt: bool | None = parameter(
        None,
        "Fit a gain and a small static for each trace. Default: only where that improves the "
        "prediction.",
    )
    trim: float | None = parameter(
        None,
        "The largest residual static, in seconds, that is taken out before the fit and put back "
        "after it. 0 turns this off. Default: one dominant period when noise is subtracted or "
        "traces are filled in, and otherwise 0.",
        least=0,
    )


@dataclass(frozen=True)
class RunOptions:
    topic = "Running"

    qc: str | None = parameter(
        None,
        "The name of a PNG or PDF file, in which to draw the worst gathers and the whole line for "
        "quality control.",
    )
    report: Output = parameter(
        None,
        "A CSV table with a row for each gather, which holds its estimated loss of primaries, its "
        "warnings and more.",
    )
    verb: bool = parameter(
        False, "Report the progress, the misfit, and the traces that got little weight."
    )
    memsize: int | None = parameter(
        None,
        "The memory budget in MB. Default: RSFMEMSIZE, or 450 for each core and at least 900.",
        least=1,
    )
    io: Literal["own", "rsf"] = parameter(
        "own",
        "Who reads and writes standard input and output: our own code, or with rsf Madagascar's "
        "rsf.api.",
    )
    resume: bool = parameter(
        False,
        "Continue a run that failed, and do only the gathers that it left unfinished. This needs "
        "--input= and --output=.",
    )
