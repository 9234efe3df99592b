"""The cases of the quality tables, each with its parameters and its measure."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from numpy import arange, ndarray

import rsfradon

from .. import earth, gathers

SEEDS = (0, 1, 2)


class Trial(NamedTuple):
    """With `pcut`, remove multiples; without, predict the traces at `targets`.

    `measure` gives the figures of a result. The first is the one that peers are tuned for.
    """

    offsets: ndarray
    data: ndarray
    axis: dict[str, Any]
    pcut: float | None
    measure: Callable[[ndarray], tuple[float, ...]]
    targets: ndarray


def _score(wanted: ndarray, estimate: ndarray) -> tuple[float, ...]:
    return (gathers.score(estimate, wanted),)


def _score_and_kept(gather: earth.Gather, estimate: ndarray) -> tuple[float, ...]:
    return earth.score(estimate, gather), earth.kept(estimate, gather)


def wave_equation(name: str, seed: int) -> Trial:
    gather, axis = earth.make(name, seed), {"parab": True, "x0": earth.FAR, **earth.P_AXIS}
    measure = partial(_score_and_kept, gather)
    return Trial(gather.offsets, gather.data, axis, earth.PCUT, measure, gather.offsets)


def parabolas(name: str, seed: int) -> Trial:
    x, data, wanted = gathers.make(name, seed)
    axis = {"parab": True, "x0": gathers.FAR, **gathers.P_AXIS}
    return Trial(x, data, axis, gathers.CASES[name].pcut, partial(_score, wanted), x)


def field(folder: Path) -> Trial:
    """Two traces in three of the Gulf of Mexico gather, from the third."""
    gather = next(
        iter(rsfradon.read_gathers(folder / "gom.rsf", offsets=folder / "gom-offset.rsf"))
    )
    data, x = gather.samples[:91, 900:1500], gather.offsets[:91]
    given = arange(91) % 3 == 0
    axis = {"parab": True, "x0": 15993, "np": 181, "p0": -0.6, "dp": 0.01}
    return Trial(x[given], data[given], axis, None, partial(_score, data[~given]), x[~given])


def ours(method: Callable[..., Any], trial: Trial, **more: Any) -> ndarray:
    given = {"offset": trial.offsets, **trial.axis, **more}
    if trial.pcut is not None:
        return method(trial.data, gathers.DT, result="signal", **{"pcut": trial.pcut, **given})
    if "order" in more:
        given["xspan"] = abs(trial.offsets).min(), abs(trial.offsets).max()
    panel = method(trial.data, gathers.DT, **given)
    return method(panel, gathers.DT, adj=False, **given | {"offset": trial.targets})
