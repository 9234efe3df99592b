"""The parameters of each method."""

from dataclasses import dataclass
from typing import Literal

from .fields import File, Interval, Output, parameter

_XSPAN = "The offsets, as low,high, that the polynomials or patches span. Default: all offsets."
_NITER = "The number of conjugate-gradient steps, for curves that are solved in the time domain."


@dataclass(frozen=True)
class DampedOptions:
    eps: float | None = parameter(
        None,
        "The damping of the inversion: eps^2 is added to the diagonal. Default: estimated from "
        "the noise.",
        least=0,
    )


@dataclass(frozen=True)
class LeastSquaresOptions(DampedOptions):
    beta: float | None = parameter(
        None,
        "A damping that grows with frequency: beta log(k + 1) is added to the diagonal at the "
        "frequency index k.",
        least=0,
    )
    niter: int = parameter(30, _NITER, least=1)


@dataclass(frozen=True)
class SparseOptions(DampedOptions):
    sparse: Literal["taup", "p", "trace"] = parameter(
        "taup",
        "Where the panel is sparse. taup is in both tau and p, p is in p at each frequency, and "
        "trace is in p at all frequencies together.",
    )
    penalty: Literal["auto", "cauchy", "l1"] = parameter(
        "auto",
        "The penalty that makes the panel sparse. auto is Cauchy's within an event, and close to "
        "L1 between events.",
    )
    niter: int | None = parameter(
        None,
        "The number of conjugate-gradient steps in each solve. Default: from 8 to 72, depending "
        "on the solve.",
        least=1,
    )
    nouter: int = parameter(
        11,
        "The number of least-squares solves. Each one after the first is reweighted by the one "
        "before.",
        least=1,
    )
    focus: float | None = parameter(
        None,
        "The fraction of sharp model weights in their blend with smooth ones. 1 suits events that "
        "follow the curve exactly, and 0 dense events. Default: chosen by cross-validation.",
        least=0,
        most=1,
    )
    spike: bool = parameter(
        False,
        "Make the panel a set of spikes, which reach beyond the band from {fmin} to {fmax}, and "
        "not of wavelets.",
    )
    order: int = parameter(
        1,
        "The number of polynomials in offset, each with its own panel. 2 or 3 let the fit follow "
        "AVO.",
        least=1,
        most=3,
    )
    xspan: Interval | None = parameter(None, _XSPAN)
    prange: Interval | None = parameter(
        None, "The range of p, as low,high, in which you expect the events."
    )
    prior: float = parameter(
        0.1, "The weight of the values of p outside {prange}.", least=0, most=1
    )


@dataclass(frozen=True)
class SteerOptions(DampedOptions):
    power: float = parameter(
        1.8,
        "The exponent of the steering weights, which are abs(m)^power for the model m of the "
        "lower frequencies.",
        least=0,
        most=2,
    )
    memory: float = parameter(
        0.96,
        "The factor by which each lower frequency fades in the steering weights. 0 uses only the "
        "last frequency.",
        least=0,
        most=1,
    )
    tpatch: float | None = parameter(
        None,
        "The length in seconds of the overlapping patches in time. Default: 38 dominant periods.",
        above=0,
    )
    xpatches: int = parameter(
        1,
        "The number of overlapping patches in offset, each with its own panel.",
        least=1,
        most=100,
    )
    xspan: Interval | None = parameter(None, _XSPAN)
    wout: Output = parameter(None, "The steering weights, by frequency and p.")
    niter: int = parameter(20, _NITER, least=1)


@dataclass(frozen=True)
class BeylkinOptions:
    eps: float = parameter(
        0.0, "The damping of the inverse: eps^2 is added to the diagonal.", least=0
    )
    sigma: float | None = parameter(
        None, "The step of slope for lines in index units, in samples per trace.", nonzero=True
    )
    ks: float | None = parameter(
        None,
        "Beylkin's shift of the spectrum, in frequency indices. Default: n1 for the default "
        "lines, and otherwise 0.",
        least=0,
    )
    kmin: int | None = parameter(None, "The lowest frequency index that is transformed.", least=0)
    kmax: int | None = parameter(None, "The highest frequency index that is transformed.", least=0)
    pad: int = parameter(
        0, "Zeros to append to each trace, for data that are not periodic.", least=0
    )
    phase: File = parameter(
        None,
        "A file of your own curves, in samples. Its axes are traces, slopes and perhaps "
        "frequencies.",
    )
    amp: File = parameter(
        None,
        "A file of weights for the kernel. Its axes are traces, slopes, and perhaps frequencies "
        "and gathers.",
    )
    template: File = parameter(
        None,
        "A file of Beylkin's matrices in the time domain. Its axes are traces, slopes, and lags "
        "from -M to M.",
    )
    semblance: Output = parameter(
        None,
        "Weights from the local semblance, which are applied to the kernel if you ask for them. "
        "The inverse needs this file.",
    )
    cond: Output = parameter(None, "The kernel's condition number at each frequency.")
    inverse: Literal["exact", "dual", "rho"] = parameter(
        "exact",
        "Which inverse to use. exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's "
        "approximation.",
    )
    rcond: float | None = parameter(
        None,
        "The inverse drops singular values below this fraction of the largest. Default: suited to "
        "the panel's precision and to its edits.",
        least=0,
        most=1,
    )
