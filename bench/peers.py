"""The peers of the quality tables, each with the grid of settings that it is tuned on."""

import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy import ndarray

import rsfradon
from common import peer, read, run, su_bytes, write
from rsfradon_synthetic.experiments.trials import Trial
from rsfradon_synthetic.workloads import DT

Contender = Callable[[Trial], ndarray]

SFRADON_GRID = (
    "spk=n eps=0.1",
    "spk=n eps=1",
    "spk=n eps=10",
    "eps=1",
    "eps=1 ns=3 perc=80",
    "eps=3 ns=3 perc=90",
)
SURADON_GRID = tuple(f"prewhite={w} ninterp={n}" for w in (0.01, 0.1, 1, 10) for n in (0, 1))
FISTA_GRID = (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1)


def _result(panel: ndarray, trial: Trial) -> ndarray:
    """The prediction, or the input less what lies beyond the cut, muted again."""
    axis = trial.axis
    if trial.pcut is not None:
        panel = panel * (axis["p0"] + axis["dp"] * np.arange(axis["np"]) > trial.pcut)[:, None]
    estimate = rsfradon.radonaa(panel, DT, adj=False, aa=False, offset=trial.targets, **axis)
    return estimate if trial.pcut is None else trial.data - estimate * (trial.data != 0)


def sfradon(words: str, trial: Trial) -> ndarray:
    return _result(sfradon_panel(words, trial), trial)


def sfradon_panel(words: str, trial: Trial) -> ndarray:
    with tempfile.TemporaryDirectory() as name:
        source = write(Path(name, "d.rsf"), [trial.data], d1=DT)
        offsets, panel = write(Path(name, "x.rsf"), [trial.offsets]), Path(name, "m.rsf")
        axis = [f"{key}={'y' if value is True else value}" for key, value in trial.axis.items()]
        run([str(peer("sfradon")), *axis, *words.split(), f"offset={offsets}"], source, panel)
        return read(panel)


def suradon(words: str, trial: Trial) -> ndarray:
    """Its own demultiple, choose=1, muted again. For a prediction, its panel."""
    first, step, count = (trial.axis[key] for key in ("p0", "dp", "np"))
    axis = f"pmin={1e3 * first} dp={1e3 * step} pmax={1e3 * (first + step * (count - 0.5))}"
    job = "choose=0"
    if trial.pcut is not None:
        job = "choose=1 pmula={0} pmulb={0}".format(1e3 * (trial.pcut + step))
    command = f"{job} {axis} offref={trial.axis['x0']} f1=90 f2=110 {words}".split()
    with tempfile.TemporaryDirectory() as name:
        given = su_bytes(trial.data, abs(trial.offsets))
        done = subprocess.run(
            [str(peer("suradon")), *command], input=given, stdout=-1, cwd=name, check=True
        )
    traces = np.frombuffer(done.stdout, "f4").reshape(-1, 60 + trial.data.shape[1])[:, 60:]
    if trial.pcut is not None:
        return traces * (trial.data != 0)
    # Its panel has a scale of its own, which the known traces tell.
    known = _result(traces, trial._replace(targets=trial.offsets))
    return _result(traces, trial) * np.vdot(known, trial.data) / np.vdot(known, known)


def fista(share: float, trial: Trial) -> ndarray:
    return _result(fista_panel(share, trial), trial)


def fista_panel(share: float, trial: Trial) -> ndarray:
    """300 iterations on the live samples, with the threshold a share of the adjoint's peak.

    It runs on our operator, which equals PyLops's FourierRadon2D and is far quicker.
    """
    import pylops

    radon = rsfradon.Radon(trial.data.shape[1], DT, trial.offsets, aa=False, **trial.axis)
    operator, data = pylops.aslinearoperator(radon), trial.data.ravel()
    operator = pylops.Diagonal((data != 0).astype(np.float32), dtype="float32") @ operator
    # The largest eigenvalue of L'L is at zero frequency, where L is all ones.
    step = 1 / (len(trial.offsets) * len(radon.p))
    threshold = share * abs(operator.H @ data).max()
    panel = pylops.optimization.sparsity.fista(operator, data, niter=300, eps=threshold, alpha=step)
    return np.asarray(panel[0].reshape(radon.dims))


def installed() -> dict[str, list[Contender]]:
    grids: dict[str, list[Contender]] = {}
    if peer("suradon"):
        grids["suradon"] = [partial(suradon, words) for words in SURADON_GRID]
    if peer("sfradon"):
        grids["sfradon"] = [partial(sfradon, words) for words in SFRADON_GRID]
    if find_spec("pylops"):
        grids["FISTA"] = [partial(fista, share) for share in FISTA_GRID]
    return grids
