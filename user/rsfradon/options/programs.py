"""The programs: each is a method under a name."""

from ..geometry import FAMILIES
from .program import Program

BEYLKIN = (
    "Beylkin, G., 1987, Discrete Radon transform: IEEE Transactions on Acoustics, Speech, and "
    "Signal Processing."
)
CARY = "Cary, P. W., 1998, The simplest discrete Radon transform: SEG Expanded Abstracts."
GEOCONVENTION = (
    "GeoConvention, 2019, Abstract on the time-domain weighted least-squares Radon transform."
)
GUITTON = (
    "Guitton, A., Solutions to data and operator aliasing with the parabolic radon transform: "
    "Stanford Exploration Project report."
)
LIU = "Liu, S., Radon transform based reflection wave extraction for advanced detection."

_DEMULTIPLE = "< cmp.rsf parab=y x0=3000 np=121 p0=-0.1 dp=0.005 pcut=0.04 result=signal > out.rsf"

RADONAA = Program(
    "sfradonaa",
    "least_squares.method.LeastSquares",
    "Antialiased Radon transform: forward, adjoint and damped least squares.",
    "Axis 1 is time, axis 2 is offset or p, and higher axes count gathers.",
    f"sfradonaa {_DEMULTIPLE}",
    papers=(GUITTON, CARY, LIU),
    antialiases_stacks=True,
    changes={
        "aa": {
            "adapts": True,
            "help": "Antialias the operator. Default: on for the plain stack, {inv:n}, and off "
            "for an inversion.",
        },
        "robust": {
            "default": False,
            "adapts": True,
            "help": "Give little weight to noise bursts, spikes and bad traces. By default they "
            "are sought in the data only, and with {robust:y} in the residual too. With {robust:n} "
            "the result is linear in the data.",
        },
        "adapt": {"default": False, "help": "Fit a gain and a small static for each trace."},
    },
)
RADONSPARSE = Program(
    "sfradonsparse",
    "sparse.method.Sparse",
    "Sparse high-resolution Radon transform, by reweighted least squares.",
    "It removes multiples and ground roll, and fills in traces. The damping is\n"
    "chosen for each gather by cross-validation.",
    "sfradonsparse --input=line.sgy --output=out.sgy vnmo=velocity.txt result=signal",
    papers=(GEOCONVENTION, CARY, LIU),
)
STEER = Program(
    "sfsteer",
    "steering.method.Steer",
    "De-aliased high-resolution Radon transform, steered from low to high frequency.",
    "It takes one pass, in which the model at the lower frequencies, which are not\n"
    "aliased, weights the next frequency.",
    f"sfsteer {_DEMULTIPLE}",
    papers=(GUITTON,),
)
DRT = Program(
    "sfdrt",
    "beylkin.method.Beylkin",
    "Beylkin's discrete Radon transform and its exact inverse.",
    "adj=y stacks, and adj=n recovers the gather from the panel and its header.\n"
    "Lines are in index units, unless p0, dp, curve, parab, x0 or offset is given.",
    "sfdrt < gather.rsf | sfmul keep.rsf | sfdrt adj=n > out.rsf",
    papers=(BEYLKIN,),
    lacks=(
        *("interp", "interoff", "tpad", "rho", "moveout", "nv", "v0", "dv", "na", "a0", "da"),
        *("npy", "py0", "dpy", "y0", "yoffset", "ny", "oy", "dy"),
        *("vcut", "protect", "tstart", "zone", "robust", "adapt", "qc"),
        *("plow", "reject", "mute", "balance", "vnmo", "stretch", "half", "neighbours"),
        *("tnmo", "cdp", "refine", "vout", "seafloor", "select", "guide", "noise", "follow"),
        *("trim", "stack", "report", "CDPtype"),
    ),
    changes={
        "inv": {
            "help": "Invert. With {inv:n}, apply the stack or its exact adjoint. Default: invert "
            "on the way back, with {adj:n}, and stack on the way there."
        },
        "curve": {
            "choices": [
                name for name, family in FAMILIES.items() if family.invariant and name != "table"
            ]
        },
        "result": {
            "choices": ("model", "fit", "noise", "signal"),
            "help": "What to write. model is the Radon panel, and fit is the gather that it "
            "predicts. noise is what the cut rejects, and signal is the input less that.",
        },
        "pcut": {
            "help": "Reject every p above this cut. Give one value, or a list with {tcut}.",
            "choices": (),
        },
    },
)

PROGRAMS = {program.name: program for program in (RADONAA, RADONSPARSE, STEER, DRT)}
