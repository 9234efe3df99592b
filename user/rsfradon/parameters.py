"""Every parameter of every program, declared once.

Parsing, checks, self-documentation and the manual all come from these tables.
Madagascar's build reads them, so this module imports no NumPy.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Parameter:
    """`kind` is bool, int, float, floats, string, file or output."""

    name: str
    kind: str
    help: str
    default: object = None
    choices: tuple[str, ...] = ()
    least: float | None = None
    above: float | None = None
    most: float | None = None
    nonzero: bool = False


@dataclass(frozen=True)
class Program:
    name: str
    summary: str
    description: str
    example: str
    parameters: tuple[Parameter, ...]


P = Parameter
CURVES = ("linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction")

SHARED = (
    P("adj", "bool", "y: gather to Radon panel. n: panel to gather.", True),
    P("inv", "bool", "y: invert. n: the plain operator or its exact adjoint. Default: as adj."),
    P("np", "int", "Number of p values. Default: from the geometry and the band.", least=1),
    P("p0", "float", "First p. Default: from the geometry and the band."),
    P("dp", "float", "Step of p. Default: from the geometry and the band.", nonzero=True),
    P("curve", "string", "Curve to stack along. Default: linear.", choices=CURVES),
    P("parab", "bool", "y: the same as curve=parabolic."),
    P("x0", "float", "Reference offset: p is the moveout in seconds at x0.", 1.0, nonzero=True),
    P("depth", "float", "Focusing depth for curve=foster, in units of offset.", above=0),
    P("vel", "float", "Velocity for curve=diffraction.", above=0),
    P("offset", "file", "Offsets: one set, or one set per gather. Default: axis 2."),
    P("nx", "int", "Number of traces for adj=n. Default: as the panel remembers.", least=1),
    P("ox", "float", "First offset for adj=n. Default: as the panel remembers."),
    P("dx", "float", "Offset step for adj=n. Default: as the panel remembers.", nonzero=True),
    P("eps", "float", "Damping: eps^2 joins the diagonal. Default: from the noise.", least=0),
    P("fmin", "float", "Lowest frequency in Hz.", 0.0, least=0),
    P("fmax", "float", "Highest frequency in Hz. Default: Nyquist.", above=0),
    P("aa", "bool", "Antialias the operator.", False),
    P(
        "result",
        "string",
        "The panel, the gather it predicts, the part that the rejected zone predicts, "
        "or the input minus that part.",
        "model",
        ("model", "fit", "noise", "signal"),
    ),
    P(
        "pcut",
        "floats",
        "Reject p > pcut. With tcut, one value for each time. auto follows the primaries.",
        choices=("auto",),
    ),
    P("tcut", "floats", "Increasing intercept times of the pcut values."),
    P("mask", "file", "Weights shaped like one panel or all of them; 1 rejects."),
    P("weight", "file", "Weight of each trace: one set, or one set per gather."),
    P("verb", "bool", "Report progress and misfit on stderr.", False),
    P("memsize", "int", "Memory budget in MB. Default: RSFMEMSIZE, or 900.", least=1),
    P("io", "string", "rsf: read and write through Madagascar's rsf.api.", "own", ("own", "rsf")),
    P("resume", "bool", "With --output=: do only what a failed run left unfinished.", False),
)
INTERP = P(
    "interp", "string", "Interpolation in time; linear needs aa=n.", "sinc", ("sinc", "linear")
)
SEPARATION = (
    P("protect", "bool", "With pcut=: keep moveout that the live traces cannot resolve.", True),
    P("tstart", "number or file", "Nothing is removed above this time: one, or one per gather."),
    P("zone", "output", "Write the rejected zone that was used, as mask= takes it."),
    P(
        "robust",
        "bool",
        "Give bursts, spikes and bad traces little weight. Default: not in sfradonaa.",
    ),
    P(
        "adapt",
        "bool",
        "Allow each trace a gain and a static. Default: where that predicts better.",
    ),
    P("interoff", "float", "The offset at which tau is measured, as in suradon.", 0.0),
    P("tpad", "floats", "Seconds that tau reaches beyond the record, or before,after.", least=0),
)
XSPAN = P("xspan", "floats", "Offsets low,high that the extra panels span. Default: all.")


def _shared(**changes: dict[str, object]) -> tuple[Parameter, ...]:
    return tuple(replace(p, **changes.get(p.name, {})) for p in SHARED)  # type: ignore[arg-type]


RADONAA = Program(
    "sfradonaa",
    "Antialiased Radon transform: forward, adjoint and damped least squares.",
    "Axis 1 is time, axis 2 is offset or p, and higher axes count gathers.",
    "sfradonaa < cmp.rsf parab=y x0=3000 np=121 p0=-0.1 dp=0.005 pcut=0.04 result=signal > out.rsf",
    (
        *_shared(aa={"default": True}),
        INTERP,
        *SEPARATION,
        P("beta", "float", "Add beta log(k + 1) to the diagonal at frequency index k.", least=0),
        P("niter", "int", "Conjugate-gradient steps for time-domain operators.", 30, least=1),
    ),
)

RADONSPARSE = Program(
    "sfradonsparse",
    "Sparse high-resolution Radon transform, by reweighted least squares.",
    "Damping and smoothing adapt to each gather, by predicting withheld traces.\n"
    "Muted samples and dead traces are missing data.",
    "sfradonsparse < cmp.rsf parab=y x0=3000 np=121 p0=-0.1 dp=0.005 pcut=0.04 result=signal"
    " > out.rsf",
    (
        *SHARED,
        INTERP,
        *SEPARATION,
        P("sparse", "string", "Sparse in tau and p, or in p alone.", "taup", ("taup", "p")),
        P(
            "penalty",
            "string",
            "auto is Cauchy within an event and near L1 between events, then relaxes.",
            "auto",
            ("auto", "cauchy", "l1"),
        ),
        P("niter", "int", "Conjugate-gradient steps per solve. Default: 8 to 28.", least=1),
        P("nouter", "int", "Solves; each but the first is reweighted.", 11, least=1),
        P(
            "focus",
            "float",
            "From 0 (smooth weights, for dense events) to 1 (sharp). Default: from the data.",
            least=0,
            most=1,
        ),
        P("spike", "bool", "y: spikes, beyond the band fmin..fmax. n: wavelets.", False),
        P("order", "int", "Polynomials in offset; 2 or 3 keep AVO.", 1, least=1, most=3),
        XSPAN,
        P("prange", "floats", "The range low,high of p where events are expected."),
        P("prior", "float", "Weight of p outside prange.", 0.1, least=0, most=1),
    ),
)

STEER = Program(
    "sfsteer",
    "De-aliased high-resolution Radon transform, steered from low to high frequency.",
    "One pass: the model at lower frequencies, which are not aliased, weights the next.",
    "sfsteer < cmp.rsf parab=y x0=3000 np=121 p0=-0.1 dp=0.005 pcut=0.04 result=signal > out.rsf",
    (
        *SHARED,
        INTERP,
        *SEPARATION,
        P("power", "float", "The weights are abs(m)^power.", 1.8, least=0, most=2),
        P("memory", "float", "Share of earlier frequencies in abs(m).", 0.96, least=0, most=1),
        P(
            "tpatch",
            "float",
            "Length in seconds of overlapping patches in time. Default: 34 periods.",
            above=0,
        ),
        P("xpatches", "int", "Number of overlapping patches in offset.", 1, least=1, most=100),
        XSPAN,
        P("wout", "output", "Write the weights, by frequency and p."),
        P("niter", "int", "Conjugate-gradient steps for time-domain operators.", 20, least=1),
    ),
)

DRT = Program(
    "sfdrt",
    "Beylkin's discrete Radon transform and its exact inverse.",
    "adj=y stacks, and adj=n recovers the gather from the panel and its header.\n"
    "Lines are in index units, unless p0, dp, curve, parab, x0 or offset is given.",
    "sfdrt < gather.rsf | sfmul keep.rsf | sfdrt adj=n > out.rsf",
    (
        *_shared(
            inv={"help": "y: invert. n: the stack or its exact adjoint. Default: not adj."},
            eps={"help": "Damping of the inverse: eps^2 joins the diagonal.", "default": 0.0},
            curve={"choices": CURVES[:4]},
        ),
        P("sigma", "float", "Step of slope, in samples per trace.", nonzero=True),
        P("ks", "float", "Shift of the spectrum. Default: 0, but n1 for default lines.", least=0),
        P("kmin", "int", "Lowest frequency index.", least=0),
        P("kmax", "int", "Highest frequency index.", least=0),
        P("pad", "int", "Zeros to append to each trace, for data that are not periodic.", 0, (), 0),
        P("phase", "file", "Curves in samples: traces x slopes [x frequencies]."),
        P("amp", "file", "Weights: traces x slopes [x frequencies [x gathers]]."),
        P("template", "file", "Time-domain matrices: traces x slopes x lags -M..M."),
        P("semblance", "output", "Weight by local semblance, and write the weights here."),
        P("cond", "output", "Write the kernel's condition number at each frequency."),
        P(
            "inverse",
            "string",
            "exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's approximation.",
            "exact",
            ("exact", "dual", "rho"),
        ),
        P(
            "rcond",
            "float",
            "Drop singular values below this share of the largest. Default: by precision.",
            least=0,
            most=1,
        ),
    ),
)

PROGRAMS = {program.name: program for program in (RADONAA, RADONSPARSE, STEER, DRT)}
