"""The manual's jobs on land data, image gathers and a VSP, with gathers whose answer is known."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

import rsfradon

from ..gathers import ricker, score

DT, DZ = 0.004, 10.0


class Gather(NamedTuple):
    """The `data` have a `step` on axis 1, and traces at `x`. The `wanted` part is to be kept."""

    data: ndarray
    wanted: ndarray
    step: float
    x: ndarray


def noisy(wanted: Any, unwanted: Any, step: float, x: ndarray, random: Any) -> Gather:
    noise = 0.05 * wanted.std() * random.standard_normal(wanted.shape)
    return Gather(wanted + unwanted + noise, wanted + noise, step, x)


def land_velocity(t: Any) -> Any:
    return 2000 + 700 * t


def land_cmp(seed: int) -> Gather:
    """A raw gather of fold 36, with statics of 5 ms, uneven gains and slower interbed multiples."""
    random, x = np.random.default_rng(seed), 50 + 70.0 * np.arange(36)
    t = DT * np.arange(600) - 0.005 * random.standard_normal((len(x), 1))
    gains = np.exp(0.2 * random.standard_normal((len(x), 1)))

    def events(first: float, count: int, factor: float) -> ndarray:
        times = random.uniform(first, 2.2, count)
        arrivals = (np.hypot(t0, x[:, None] / (factor * land_velocity(t0))) for t0 in times)
        return gains * sum(random.normal() * ricker(t - one, 25) / one for one in arrivals)

    return noisy(events(0.3, 30, 1), events(1, 15, 0.8), DT, x, random)


def land_shot(seed: int) -> Gather:
    """A split spread, with dispersive ground roll that is ten times the reflections."""
    random, x, t = np.random.default_rng(seed), 10.0 * np.arange(-48, 48) + 5, DT * np.arange(500)
    arrivals = (np.hypot(t0, x[:, None] / land_velocity(t0)) for t0 in random.uniform(0.3, 1.8, 20))
    wanted: Any = sum(random.normal() * ricker(t - one, 30) for one in arrivals)
    hertz, distances = np.fft.rfftfreq(1000, DT), abs(x[:, None])
    delays = 0.1 + distances / (320 + 300 * np.exp(-hertz / 10))
    spectra = hertz**2 * np.exp(-((hertz / 11) ** 2) - 2j * np.pi * hertz * delays)
    roll = np.fft.irfft(spectra)[:, :500] / np.sqrt(distances + 50)
    return noisy(wanted, 10 * wanted.std() * roll / roll.std(), DT, x, random)


def in_depth(seed: int, x: ndarray, bend: ndarray, slope: ndarray) -> Gather:
    """Flat primaries with a gradient along `slope`, and multiples that sag by 100 to 500 m."""
    random, z = np.random.default_rng(seed), DZ * np.arange(500)

    def events(first: float, sags: ndarray) -> Any:
        depths = random.uniform(first, 4500, len(sags))
        return sum(
            (random.normal() + random.normal() * slope[:, None])
            * ricker(z - depth - sag * bend[:, None], 0.012)
            for depth, sag in zip(depths, sags, strict=True)
        )

    wanted = events(300, np.zeros(40))
    return noisy(wanted, events(1500, random.uniform(100, 500, 25)), DZ, x, random)


def image_gather(seed: int) -> Gather:
    x = 100.0 * np.arange(1, 41)
    return in_depth(seed, x, (x / 4000) ** 2, (x / 4000) ** 2)


def tan_squared(degrees: Any) -> Any:
    return (np.tan(np.radians(degrees)) / np.tan(np.radians(40))) ** 2


def angle_gather(seed: int) -> Gather:
    angles = np.arange(41.0)
    return in_depth(seed, angles, tan_squared(angles), np.sin(np.radians(angles)) ** 2 / 0.41)


def vsp(seed: int) -> Gather:
    """Upgoing waves under downgoing ones that are ten times as strong, in a rising velocity."""
    random, z, t = np.random.default_rng(seed), 500 + 15.0 * np.arange(80), DT * np.arange(500)

    def one_way(depth: Any) -> Any:
        return np.log1p(0.4 * depth / 2000) / 0.4

    first = one_way(z)[:, None]
    lags = random.uniform(0.1, 1.2, 10)
    down = ricker(t - first, 30) + sum(
        0.2 * random.normal() * ricker(t - first - a, 30) for a in lags
    )
    up = sum(
        0.1 * random.normal() * ricker(t - 2 * one_way(bed) + first, 30) * (z[:, None] < bed)
        for bed in random.uniform(700, 4000, 25)
    )
    return noisy(up, down, DT, z, random)


SPARSE, AUTO = rsfradon.radonsparse, {"parab": True, "pcut": "auto"}
ANGLES = {"curve": "table", "moveout": tan_squared, "pcut": 50}
JOBS: dict[str, tuple[Callable[[int], Gather], Any, dict[str, Any]]] = {
    "land CMP": (land_cmp, SPARSE, {"vnmo": 1.03 * land_velocity(DT * np.arange(600))}),
    "land shot": (land_shot, SPARSE, {"curve": "abs", "vcut": 900}),
    "image gather": (image_gather, SPARSE, AUTO),
    "angle gather, as parabolas": (angle_gather, SPARSE, AUTO),
    "angle gather, with its tangents": (angle_gather, SPARSE, ANGLES),
    "VSP": (vsp, SPARSE, {"pcut": 0}),
    "VSP, sfdrt": (vsp, rsfradon.drt, {"pcut": 0}),
}


def scores(name: str, seed: int) -> tuple[float, float]:
    """Return the score of the input, and that of the signal."""
    make, program, words = JOBS[name]
    one = make(seed)
    signal = program(one.data, one.step, offset=one.x, result="signal", **words)
    return score(one.data, one.wanted), score(signal, one.wanted)
