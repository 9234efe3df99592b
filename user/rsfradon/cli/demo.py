"""rsfradon-demo: demultiple one gather and draw it."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy import ndarray

from ..dataset import ArrayDataset, Dataset, side_array
from ..errors import RadonError, log
from ..geometry import Axis
from ..jobs.base import MAIN, Job
from ..jobs.plan import plan
from ..jobs.zone import ZoneRules
from ..mutes import unmuted
from ..parameters import RADONSPARSE
from ..rsfio.reader import Input, side_file
from ..settings import Settings
from .arguments import parse
from .main import guarded

USAGE = """usage: rsfradon-demo [gather.rsf] [picture.png] [parameters of sfradonsparse]

Removes the multiples from the first NMO-corrected gather of the file, or from a
generated one, and draws input, panel, primaries and multiples (demo.png)."""


def main() -> NoReturn:
    sys.exit(guarded("rsfradon-demo", lambda: _demo(sys.argv[1:])))


def generated_gather() -> Dataset:
    """Flat primaries, curved multiples and a little noise."""
    random = np.random.default_rng(1)
    time, offset = Axis(600, 0.0, 0.004), Axis(60, 100.0, 50.0)
    bend = (offset.values[:, None] / offset.values[-1]) ** 2
    data = 0.02 * random.standard_normal((offset.n, time.n))
    events = [(tau, 0.0) for tau in np.arange(0.3, 2.2, 0.22)]
    events += [(tau, random.uniform(0.08, 0.3)) for tau in np.arange(0.7, 2.0, 0.16)]
    for tau, moveout in events:
        phase = (np.pi * 25 * (time.values - tau - moveout * bend)) ** 2
        data += random.choice([-1, 1]) * random.uniform(0.4, 1) * (1 - 2 * phase) * np.exp(-phase)
    return ArrayDataset("the gather", data, {"d1": time.d, "o2": offset.o, "d2": offset.d})


def _demo(arguments: list[str]) -> None:
    if {"-h", "--help"} & set(arguments):
        print(USAGE)
        return
    names = [word for word in arguments if "=" not in word]
    pictures = [name for name in names if name.lower().endswith(".png")] or ["demo.png"]
    files = [name for name in names if name not in pictures]
    if len(files) > 1 or len(pictures) > 1:
        raise RadonError(USAGE.splitlines()[0])
    given = parse(RADONSPARSE, [word for word in arguments if "=" in word])[0].given
    if not files:
        _demultiple(generated_gather(), given, pictures[0])
        return
    with closing(Input(files[0])) as source:
        _demultiple(source, given, pictures[0])


def _first_result(job: Job) -> ndarray:
    return next(job.results([slice(0, 1)]))[1][MAIN][0]


def _demultiple(source: Dataset, given: dict[str, Any], picture: str) -> None:
    x = side_file("offset", given["offset"]).read(0, source.shape[1]) if "offset" in given else None
    x = source.axis(2).values if x is None else x
    usual: dict[str, Any] = {"x0": float(abs(x).max()) or 1.0}
    usual |= {} if "curve" in given else {"parab": True}
    usual |= {} if "mask" in given else {"pcut": 0.04}
    if not {"np", "p0", "dp", "curve"} & given.keys():
        usual |= {"np": 141, "p0": -0.1, "dp": 0.005}
    settings = Settings(RADONSPARSE, usual | given | {"adj": True, "result": "model"})
    log.info("sfradonsparse %s", " ".join(f"{k}={v}" for k, v in (usual | given).items()))
    job = plan(settings, source, side_file)
    zone = ZoneRules(settings, job.tau, job.p, job.gathers, side_file).take(0, 1)[0]
    panel = _first_result(job)
    keys = job.products[MAIN].keys | {"d1": job.time.d, "o1": job.time.o}
    rejected = ArrayDataset(
        "the panel", panel * zone, {k: v for k, v in keys.items() if k != "radon_offset"}
    )
    back = Settings(RADONSPARSE, {"adj": False, "offset": x})
    job_back = plan(back, rejected, side_array)
    data = source.read(0, len(x) * job.time.n).reshape(len(x), -1)
    multiples = _first_result(job_back) * unmuted(data)
    _draw(job, x, data, panel.reshape(-1, *zone.shape)[0], zone, multiples, picture)
    log.info("wrote %s", Path(picture).resolve())


def _draw(
    job: Job, x: ndarray, data: ndarray, panel: ndarray, zone: ndarray, noise: ndarray, path: str
) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise RadonError("drawing needs matplotlib: install rsfradon's plot extra") from None
    figure = Figure(figsize=(13, 6), layout="constrained")
    axes, t, p = figure.subplots(1, 4, sharey=True), job.time.values, job.p.values
    order, clip = np.argsort(x, kind="stable"), np.percentile(abs(data), 99) or 1.0
    gathers = {0: ("Input", data), 2: ("Primaries", data - noise), 3: ("Multiples", noise)}
    for place, (title, gather) in gathers.items():
        axes[place].pcolormesh(x[order], t, gather[order].T, cmap="gray", vmin=-clip, vmax=clip)
        axes[place].set(title=title, xlabel="Offset")
    clip = np.percentile(abs(panel), 99.8) or 1.0
    axes[1].pcolormesh(p, t, panel.T, cmap="gray", vmin=-clip, vmax=clip)
    if np.ptp(zone.astype(float)) > 0:
        axes[1].contour(p, t, zone.T.astype(float), [0.5], colors="red", linewidths=1)
    keys = job.products[MAIN].keys
    axes[1].set(
        title="Radon panel", xlabel=f"{keys['label2']} ({keys['unit2']})".removesuffix(" ()")
    )
    axes[0].set(ylabel="Time (s)", ylim=(t[-1], t[0]))
    figure.savefig(path, dpi=100)
