"""The parameters that are no method's own."""

from dataclasses import dataclass
from typing import Literal

from ..geometry import FAMILIES
from .fields import File, Floats, NumberOrFile, Output, parameter


@dataclass(frozen=True)
class TaskOptions:
    adj: bool = parameter(True, "y: gather to Radon panel. n: panel to gather.")
    inv: bool | None = parameter(
        None, "y: invert. n: the plain operator or its exact adjoint. Default: as adj."
    )
    result: Literal["model", "fit", "noise", "signal"] = parameter(
        "model",
        "The panel, the gather it predicts, the part that the rejected zone predicts, "
        "or the input minus that part.",
    )


@dataclass(frozen=True)
class CurveOptions:
    curve: str | None = parameter(None, "Curve to stack along. Default: linear.", choices=FAMILIES)
    parab: bool | None = parameter(None, "y: the same as curve=parabolic.")
    x0: float = parameter(1.0, "Reference offset: p is the moveout in seconds at x0.", nonzero=True)
    depth: float | None = parameter(
        None, "Focusing depth for curve=foster, in units of offset.", above=0
    )
    vel: float | None = parameter(None, "Velocity for curve=diffraction.", above=0)
    interoff: float = parameter(0.0, "The offset at which tau is measured, as in suradon.")
    fmin: float = parameter(0.0, "Lowest frequency in Hz.", least=0)
    fmax: float | None = parameter(None, "Highest frequency in Hz. Default: Nyquist.", above=0)
    aa: bool = parameter(False, "Antialias the operator.")
    interp: Literal["sinc", "linear"] = parameter(
        "sinc", "Interpolation in time; linear needs aa=n."
    )


@dataclass(frozen=True)
class PanelOptions:
    np: int | None = parameter(
        None, "Number of p values. Default: from the geometry and the band.", least=1
    )
    p0: float | None = parameter(None, "First p. Default: from the geometry and the band.")
    dp: float | None = parameter(
        None, "Step of p. Default: from the geometry and the band.", nonzero=True
    )
    tpad: Floats | None = parameter(
        None, "Seconds that tau reaches beyond the record, or before,after.", least=0
    )


@dataclass(frozen=True)
class LineOptions:
    offset: File = parameter(None, "Offsets: one set, or one set per gather. Default: axis 2.")
    nx: int | None = parameter(
        None, "Number of traces for adj=n. Default: as the panel remembers.", least=1
    )
    ox: float | None = parameter(None, "First offset for adj=n. Default: as the panel remembers.")
    dx: float | None = parameter(
        None, "Offset step for adj=n. Default: as the panel remembers.", nonzero=True
    )
    weight: File = parameter(None, "Weight of each trace: one set, or one set per gather.")


@dataclass(frozen=True)
class SurveyOptions:
    tfile: File = parameter(
        None, "The trace headers of sfsegyread or sfsuread. Axis 2 is then a list of traces."
    )
    key: str = parameter("cdp", "A gather ends where this header changes. Several may be given.")
    offkey: str = parameter("offset", "The header that holds the offset.")


@dataclass(frozen=True)
class SeparationOptions:
    pcut: Floats | Literal["auto"] | None = parameter(
        None, "Reject p > pcut. With tcut, one value for each time. auto follows the primaries."
    )
    tcut: Floats | None = parameter(None, "Increasing intercept times of the pcut values.")
    mask: File = parameter(None, "Weights shaped like one panel or all of them; 1 rejects.")
    protect: bool = parameter(True, "With pcut=: keep moveout that the live traces cannot resolve.")
    tstart: NumberOrFile = parameter(
        None, "Nothing is removed above this time: one, or one per gather."
    )
    zone: Output = parameter(None, "Write the rejected zone that was used, as mask= takes it.")


@dataclass(frozen=True)
class TraceOptions:
    robust: bool = parameter(True, "Give bursts, spikes and bad traces little weight.")
    adapt: bool | None = parameter(
        None, "Allow each trace a gain and a small static. Default: where that predicts better."
    )


@dataclass(frozen=True)
class RunOptions:
    qc: str | None = parameter(None, "The name of a PNG or PDF to draw, to judge the run by.")
    verb: bool = parameter(False, "Report progress, misfit and distrusted traces on stderr.")
    memsize: int | None = parameter(
        None, "Memory budget in MB. Default: RSFMEMSIZE, or 900.", least=1
    )
    io: Literal["own", "rsf"] = parameter(
        "own", "rsf: read and write through Madagascar's rsf.api."
    )
    resume: bool = parameter(False, "With --output=: do only what a failed run left unfinished.")
