"""rsfradon-demo: demultiple one gather through the public API, and draw it."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy import ndarray

import rsfradon

from ..base.errors import RadonError, log
from ..formats.pictures import Example, draw_example
from ..formats.registry import open_source, side_file
from ..geometry import Axis
from ..options.programs import RADONSPARSE
from .arguments import parse
from .main import guarded

USAGE = """usage: rsfradon-demo [gather.rsf] [picture.png] [parameters of sfradonsparse]

Removes the multiples from the first NMO-corrected gather of the file, or from a
generated one, and draws input, panel, primaries and multiples (demo.png)."""


def main() -> NoReturn:
    sys.exit(guarded("rsfradon-demo", lambda: _demo(sys.argv[1:])))


def generated_gather() -> tuple[ndarray, Axis, ndarray]:
    """Flat primaries, curved multiples and a little noise; their time axis and offsets."""
    random = np.random.default_rng(1)
    time, offsets = Axis(600, 0.0, 0.004), Axis(60, 100.0, 50.0).values
    bend = (offsets[:, None] / offsets[-1]) ** 2
    data = 0.02 * random.standard_normal((len(offsets), time.n))
    events = [(tau, 0.0) for tau in np.arange(0.3, 2.2, 0.22)]
    events += [(tau, random.uniform(0.08, 0.3)) for tau in np.arange(0.7, 2.0, 0.16)]
    for tau, moveout in events:
        phase = (np.pi * 25 * (time.values - tau - moveout * bend)) ** 2
        data += random.choice([-1, 1]) * random.uniform(0.4, 1) * (1 - 2 * phase) * np.exp(-phase)
    return data, time, offsets


def _demo(arguments: list[str]) -> None:
    if {"-h", "--help"} & set(arguments):
        print(USAGE)
        return
    names = [word for word in arguments if "=" not in word]
    pictures = [name for name in names if name.lower().endswith(".png")] or ["demo.png"]
    files = [name for name in names if name not in pictures]
    if len(files) > 1 or len(pictures) > 1:
        raise RadonError(USAGE.splitlines()[0])
    given: dict[str, Any] = parse(RADONSPARSE, [word for word in arguments if "=" in word])[0]
    data, time, offsets = _first_gather(files[0], given) if files else generated_gather()
    usual: dict[str, Any] = {"x0": float(abs(offsets).max()) or 1.0}
    usual |= {"np": 141, "p0": -0.1, "dp": 0.005} | ({} if "curve" in given else {"parab": True})
    given = usual | ({} if "mask" in given else {"pcut": 0.04}) | given
    given |= {"offset": offsets, "t0": time.o, "result": "model"}
    panel = rsfradon.radonsparse(data, time.d, **given)
    given |= {"result": "noise", "zone": True}
    noise, zone = rsfradon.radonsparse(data, time.d, **given)
    p = Axis(given["np"], given["p0"], given["dp"])
    draw_example(
        Example(data, noise, panel.reshape(-1, *zone.shape)[0], zone, offsets, time, p), pictures[0]
    )
    log.info("wrote %s", Path(pictures[0]).resolve())


def _first_gather(path: str, given: dict[str, Any]) -> tuple[ndarray, Axis, ndarray]:
    with closing(open_source(path)) as source:
        time, axis = source.axis(1), source.axis(2)
        data = source.read(0, axis.n * time.n).reshape(axis.n, -1)
    if "offset" not in given:
        return data, time, axis.values
    with closing(side_file("offset", given["offset"])) as file:
        return data, time, file.read(0, axis.n)
