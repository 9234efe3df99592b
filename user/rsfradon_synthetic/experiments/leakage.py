"""The estimate of leakage beside the truth, on runs that are sound and on runs that are not.

The truth is the share of the known primaries that lies in what was removed, after NMO and inside
the usual mute, with each time at an even gain. Cuts and picks are wrong on purpose.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from scipy.ndimage import gaussian_filter1d

import rsfradon

from .. import basins, earth, gathers, marine_line
from ..gathers import DT

PROGRAMS = "steer", "radonsparse", "radonaa", "steer"


class Scene(NamedTuple):
    """A gather has `data`, its `primaries`, and if it is raw their `velocity`."""

    offsets: ndarray
    data: ndarray
    primaries: ndarray
    velocity: ndarray | None


def scene(generator: str, name: str, seed: int) -> Scene:
    if generator == "basins":
        basin = basins.make(name, seed)
        return Scene(basin.offsets, basin.raw, basin.wanted - basin.noise, basin.velocity)
    if generator == "earth":
        one = earth.make(name, seed)
        return Scene(one.offsets, one.data, one.wanted * one.scored[:, None], None)
    if generator == "line":
        line = marine_line.make(name)
        at = 40 + seed
        return Scene(line.offsets[at], line.raw[at], line.raw_wanted[at], line.velocity)
    return Scene(*gathers.make(name, seed), None)


def settings(one: Scene) -> Iterator[dict[str, Any]]:
    far = float(abs(one.offsets).max())
    if one.velocity is None:
        yield {"parab": True, "pcut": "auto"}
        yield from ({"parab": True, "x0": far, "pcut": cut} for cut in (0.06, 0.003, -0.03))
        return
    yield {"vnmo": one.velocity}
    yield {"vnmo": 0.95 * one.velocity, "x0": far, "pcut": 0.02, "refine": 0}
    for factor, cut in ((1, 0.07), (1, -0.03), (1.04, 0.015), (1.1, 0.02)):
        yield {
            "vnmo": factor * one.velocity,
            "x0": far,
            "pcut": cut,
            "refine": 0,
            "trim": 0 if cut < 0.02 else None,
        }


def truth(one: Scene, noise: ndarray) -> float:
    primaries, t = one.primaries, DT * np.arange(noise.shape[1])
    if one.velocity is not None:
        arrivals = np.hypot(t, one.offsets[:, None] / one.velocity)
        live = (arrivals < 1.3 * t) & (arrivals < t[-1])
        primaries, noise = (basins.sampled(each, arrivals) * live for each in (primaries, noise))
    own, shared = (np.sum(primaries * each, axis=0) for each in (primaries, noise))
    level = gaussian_filter1d(own, 0.15 / DT)
    # Above the first reflection there is nothing to lose.
    gain = (np.cumsum(own) > 1e-3 * own.sum()) / (level + 1e-6 * level.max())
    return float(np.clip(shared @ gain / (own @ gain), 0, 1))


def runs(case: tuple[str, str, int]) -> list[tuple[float, float, bool]]:
    """The truth, the estimate, and whether it warned, for each setting."""
    one, found = scene(*case), []
    programs = cycle(np.roll(PROGRAMS, len(case[1]) + case[2]))
    for given, program in zip(settings(one), programs, strict=False):
        run: Callable[..., Any] = getattr(rsfradon, program)
        noise, report = run(one.data, DT, offset=one.offsets, result="noise", report=True, **given)
        warns = "of its primaries" in str(report["warnings"])
        found.append((truth(one, noise), float(report["leakage"]), warns))
    return found


def cases(seeds: list[int]) -> list[tuple[str, str, int]]:
    names: dict[str, Any] = {"basins": basins.CASES, "earth": earth.CASES}
    names |= {"line": marine_line.CASES, "parabolas": gathers.CASES}
    return [(kind, name, seed) for kind, some in names.items() for seed in seeds for name in some]


def measured(seeds: list[int]) -> ndarray:
    with ProcessPoolExecutor() as pool:
        return np.array([run for some in pool.map(runs, cases(seeds)) for run in some])
