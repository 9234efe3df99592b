"""The parameters of each method."""

from dataclasses import dataclass
from typing import Literal

from .fields import File, Interval, Output, parameter

_XSPAN = "Offsets low,high that the extra panels span. Default: all."
_NITER = "Conjugate-gradient steps for time-domain operators."


@dataclass(frozen=True)
class DampedOptions:
    eps: float | None = parameter(
        None, "Damping: eps^2 joins the diagonal. Default: from the noise.", least=0
    )


@dataclass(frozen=True)
class LeastSquaresOptions(DampedOptions):
    beta: float | None = parameter(
        None, "Add beta log(k + 1) to the diagonal at frequency index k.", least=0
    )
    niter: int = parameter(30, _NITER, least=1)


@dataclass(frozen=True)
class SparseOptions(DampedOptions):
    sparse: Literal["taup", "p", "trace"] = parameter(
        "taup", "Sparse in tau and p, in p at each frequency, or in p at all frequencies together."
    )
    penalty: Literal["auto", "cauchy", "l1"] = parameter(
        "auto", "auto is Cauchy within an event and near L1 between events, then relaxes."
    )
    niter: int | None = parameter(
        None, "Conjugate-gradient steps per solve. Default: 8 to 72.", least=1
    )
    nouter: int = parameter(11, "Solves; each but the first is reweighted.", least=1)
    focus: float | None = parameter(
        None,
        "The share of sharp model weights in their blend with smooth ones, which suit dense "
        "events. Default: from the data.",
        least=0,
        most=1,
    )
    spike: bool = parameter(
        False, "Make spikes that reach beyond the band fmin..fmax, not wavelets."
    )
    order: int = parameter(1, "Polynomials in offset; 2 or 3 keep AVO.", least=1, most=3)
    xspan: Interval | None = parameter(None, _XSPAN)
    prange: Interval | None = parameter(None, "The range low,high of p where events are expected.")
    prior: float = parameter(0.1, "Weight of p outside prange.", least=0, most=1)


@dataclass(frozen=True)
class SteerOptions(DampedOptions):
    power: float = parameter(1.8, "The weights are abs(m)^power.", least=0, most=2)
    memory: float = parameter(0.96, "Share of earlier frequencies in abs(m).", least=0, most=1)
    tpatch: float | None = parameter(
        None, "Length in seconds of overlapping patches in time. Default: 38 periods.", above=0
    )
    xpatches: int = parameter(1, "Number of overlapping patches in offset.", least=1, most=100)
    xspan: Interval | None = parameter(None, _XSPAN)
    wout: Output = parameter(None, "The weights, by frequency and p.")
    niter: int = parameter(20, _NITER, least=1)


@dataclass(frozen=True)
class BeylkinOptions:
    eps: float = parameter(0.0, "Damping of the inverse: eps^2 joins the diagonal.", least=0)
    sigma: float | None = parameter(None, "Step of slope, in samples per trace.", nonzero=True)
    ks: float | None = parameter(
        None, "Shift of the spectrum. Default: 0, but n1 for default lines.", least=0
    )
    kmin: int | None = parameter(None, "Lowest frequency index.", least=0)
    kmax: int | None = parameter(None, "Highest frequency index.", least=0)
    pad: int = parameter(
        0, "Zeros to append to each trace, for data that are not periodic.", least=0
    )
    phase: File = parameter(None, "Curves in samples: traces x slopes [x frequencies].")
    amp: File = parameter(None, "Weights: traces x slopes [x frequencies [x gathers]].")
    template: File = parameter(None, "Time-domain matrices: traces x slopes x lags -M..M.")
    semblance: Output = parameter(
        None, "The weights of local semblance. Asking for them applies them."
    )
    cond: Output = parameter(None, "The kernel's condition number at each frequency.")
    inverse: Literal["exact", "dual", "rho"] = parameter(
        "exact", "exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's approximation."
    )
    rcond: float | None = parameter(
        None,
        "Drop singular values below this share of the largest. Default: by precision.",
        least=0,
        most=1,
    )
