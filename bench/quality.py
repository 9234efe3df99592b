"""Separation and interpolation in dB: our defaults beside tuned peers.

    python bench/quality.py [--no-peers]

needs ../shared. Peers get the best of a grid for each case, picked knowing the answer.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

import rsfradon
from common import DT, SHARED, peer, print_row, read, run, write

SFRADON_GRID = (
    "spk=n eps=0.1",
    "spk=n eps=1",
    "spk=n eps=10",
    "eps=1",
    "eps=1 ns=3 perc=80",
    "eps=3 ns=3 perc=90",
)
FISTA_GRID = (0.003, 0.02, 0.04, 0.1)
OURS: dict[str, Callable[..., Any]] = {
    "sfradonaa": rsfradon.radonaa,
    "sfradonaa aa=n": partial(rsfradon.radonaa, aa=False),
    "sfsteer": rsfradon.steer,
    "sfsteer tpatch=0.8": partial(rsfradon.steer, tpatch=0.8),
    "sfradonsparse": rsfradon.radonsparse,
    "order=2": partial(rsfradon.radonsparse, order=2),
}


class Trial(NamedTuple):
    """With `pcut`, remove multiples; without, predict the traces at `targets`."""

    offsets: ndarray
    data: ndarray
    wanted: ndarray
    axis: dict[str, Any]
    pcut: float | None
    targets: ndarray

    def score(self, panel: ndarray, **keys: Any) -> float:
        if self.pcut is not None:
            p = self.axis["p0"] + self.axis["dp"] * np.arange(self.axis["np"])
            panel = panel * (p > self.pcut)[:, None]
        keys |= {"adj": False, "offset": self.targets, **self.axis}
        estimate = rsfradon.radonsparse(panel, DT, **keys)
        error = (estimate if self.pcut is None else self.data - estimate) - self.wanted
        return float(10 * np.log10(np.sum(self.wanted**2) / np.sum(error**2)))


def trials() -> dict[str, list[Trial]]:
    sys.path.append(str(SHARED))
    sys.dont_write_bytecode = True
    import gathers

    axis, found = {"parab": True, "x0": gathers.FAR, **gathers.P_AXIS}, {}
    for name, case in gathers.CASES.items():
        made = [gathers.make(name, seed) for seed in range(3)]
        found[name] = [Trial(x, data, wanted, axis, case.pcut, x) for x, data, wanted in made]
    data, x = (
        read(SHARED / "data/gom.rsf")[:91, 900:1500],
        read(SHARED / "data/gom-offset.rsf")[0, :91],
    )
    kept, axis = (
        np.arange(91) % 3 == 0,
        {"parab": True, "x0": 15993, "np": 181, "p0": -0.6, "dp": 0.01},
    )
    return found | {"field": [Trial(x[kept], data[kept], data[~kept], axis, None, x[~kept])]}


def ours(name: str, trial: Trial) -> float:
    panel = OURS[name](trial.data, DT, offset=trial.offsets, **trial.axis)
    span = abs(trial.offsets).min(), abs(trial.offsets).max()
    return trial.score(panel, aa=name == "sfradonaa", order=1 + (name == "order=2"), xspan=span)


def sfradon(words: str, trial: Trial) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source, x = (
            write(folder / "d.rsf", [trial.data], d1=DT),
            write(folder / "x.rsf", [trial.offsets]),
        )
        axis = [f"{key}={'y' if value is True else value}" for key, value in trial.axis.items()]
        run([str(peer("sfradon")), *axis, *words.split(), f"offset={x}"], source, folder / "m.rsf")
        return trial.score(read(folder / "m.rsf"))


def fista(share: float, trial: Trial) -> float:
    """300 iterations, with the threshold a share of the adjoint's peak."""
    from pylops.optimization.sparsity import fista
    from pylops.signalprocessing import FourierRadon2D

    axis, nt = trial.axis, trial.data.shape[1]
    t, p = DT * np.arange(nt), axis["p0"] + axis["dp"] * np.arange(axis["np"])
    x = trial.offsets / axis["x0"]
    operator = FourierRadon2D(t, x, p, 1024, kind="parabolic", engine="numba", dtype="float32")
    data = trial.data.ravel()
    # The largest eigenvalue of L'L is at zero frequency, where L is all ones.
    settings = {"eps": share * abs(operator.H @ data).max(), "alpha": 1 / (len(x) * len(p))}
    return trial.score(fista(operator, data, niter=300, **settings)[0].reshape(len(p), nt))


def main(with_peers: bool) -> None:
    if not SHARED.is_dir():
        sys.exit("quality: ../shared is absent, and holds the cases")
    os.environ.setdefault("NUMBA_NUM_THREADS", str(len(os.sched_getaffinity(0))))
    columns: dict[str, list[Callable[[Trial], float]]] = {}
    if with_peers and peer("sfradon"):
        columns["sfradon, tuned"] = [partial(sfradon, words) for words in SFRADON_GRID]
    if with_peers and find_spec("pylops"):
        columns["PyLops FISTA, tuned"] = [partial(fista, share) for share in FISTA_GRID]
    columns |= {name: [partial(ours, name)] for name in OURS}
    print_row("case", *columns, header=True)
    for case, group in trials().items():
        best = (max(np.mean([one(t) for t in group]) for one in grid) for grid in columns.values())
        print_row(case, *(f"{score:.1f}" for score in best))


if __name__ == "__main__":
    main("--no-peers" not in sys.argv)
