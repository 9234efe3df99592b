"""rsfradon-demo: demultiple one gather through the public API, and draw it."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

import rsfradon

from ..base.errors import COMMAND_LINE, RadonError, log
from ..formats.registry import open_source
from ..geometry import Axis, Gather
from ..options.programs import RADONSPARSE
from ..review.remarks import Tally
from ..survey.inputs import Inputs, SideInputs, seconds_per_unit
from ..survey.lines.choose import open_line
from .arguments import parse
from .main import guarded

USAGE = """usage: rsfradon-demo [line.rsf|.su|.sgy] [picture.png] [parameters of sfradonsparse]

Removes the multiples from the fullest of the file's NMO-corrected gathers, or from
a generated one, and draws input, panel, primaries and multiples (demo.png)."""
_OF_THE_FILE = ("tfile", "key", "offkey", "offset", "weight")


def main() -> NoReturn:
    sys.exit(guarded("rsfradon-demo", lambda: _demo(sys.argv[1:])))


def generated_gather() -> Gather:
    """Return a gather of flat primaries, curved multiples and a little noise."""
    random = np.random.default_rng(1)
    time, offsets = Axis(600, 0.0, 0.004), Axis(60, 100.0, 50.0).values
    bend = (offsets[:, None] / offsets[-1]) ** 2
    data = 0.02 * random.standard_normal((len(offsets), time.n))
    events = [(tau, 0.0) for tau in np.arange(0.3, 2.2, 0.22)]
    events += [(tau, random.uniform(0.08, 0.3)) for tau in np.arange(0.7, 2.0, 0.16)]
    for tau, moveout in events:
        phase = (np.pi * 25 * (time.values - tau - moveout * bend)) ** 2
        data += random.choice([-1, 1]) * random.uniform(0.4, 1) * (1 - 2 * phase) * np.exp(-phase)
    return Gather(data, time.d, offsets)


def _demo(arguments: list[str]) -> None:
    if {"-h", "--help", "--version"} & set(arguments):
        print(f"rsfradon-demo {rsfradon.__version__}" if "--version" in arguments else USAGE)
        return
    names = [word for word in arguments if "=" not in word]
    pictures = [name for name in names if name.lower().endswith((".png", ".pdf"))]
    files = [name for name in names if name not in pictures]
    if len(files) > 1 or len(pictures) > 1:
        raise RadonError(USAGE.splitlines()[0])
    given = parse(RADONSPARSE, [word for word in arguments if "=" in word])[0]
    gather, seconds = _fullest_gather(files[0], given) if files else (generated_gather(), 1.0)
    keywords: dict[str, Any] = {"x0": float(abs(gather.offsets).max()) or 1.0}
    keywords |= {} if "curve" in given else {"parab": True}
    keywords |= {} if {"mask", "vcut"} & given.keys() else {"pcut": 0.04}
    if not {"np", "p0", "dp", "nv", "curve"} & given.keys():
        keywords |= {"np": 181, "p0": -0.2, "dp": 0.005}
    keywords |= {name: value for name, value in given.items() if name not in _OF_THE_FILE}
    log.info("sfradonsparse %s", " ".join(f"{name}={value}" for name, value in keywords.items()))
    keywords |= {"qc": pictures[0] if pictures else given.get("qc", "demo.png"), "result": "signal"}
    dt, t0 = gather.time.d * seconds, gather.time.o * seconds
    rsfradon.radonsparse(
        gather.samples, dt, t0=t0, offset=gather.offsets, weight=gather.weights, **keywords
    )
    log.info("wrote %s", Path(keywords["qc"]).resolve())


def _fullest_gather(path: str, given: dict[str, object]) -> tuple[Gather, float]:
    """Return a file's fullest gather, and the seconds in its unit of time."""
    with closing(open_source(path)) as source:
        options = RADONSPARSE.resolve(given, {})
        line = open_line(Inputs(options, source, SideInputs(COMMAND_LINE), Tally()))
        return line.fullest_gather() or next(line.gathers(None)), seconds_per_unit(source)
