"""Small inputs of kinds that users bring, with their analytic answers.

The floors, in dB for each of the three programs, are a little under what the same input scores
once it is mended by hand: padded, re-centred, its bad trace zeroed, its mean removed, or its axis
given.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker, score

Method = Callable[..., Any]
Answer = tuple[np.ndarray, np.ndarray]
METHODS: dict[str, Method] = {
    "sfradonaa": partial(rsfradon.radonaa, aa=False),
    "sfsteer": rsfradon.steer,
    "sfradonsparse": rsfradon.radonsparse,
}
DEMULTIPLE = {
    "parab": True,
    "x0": 3000,
    "np": 81,
    "p0": -0.1,
    "dp": 0.006,
    "pcut": 0.05,
    "result": "signal",
}


def event(t: np.ndarray, arrivals: np.ndarray, peak: float) -> np.ndarray:
    return ricker(t - arrivals[:, None], peak)


def noisy(clean: Any, level: float) -> np.ndarray:
    return clean + level * np.random.default_rng(0).standard_normal(clean.shape)


def cmp_gather() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    x, t = np.linspace(100, 3000, 48), 0.004 * np.arange(500)
    flat = [(0.3, 0, 1), (0.62, 0, -0.8), (0.95, 0, 0.7), (1.3, 0, 0.6), (1.6, 0, -0.5)]
    bent = [(0.55, 0.12, -0.8), (0.9, 0.2, 0.7), (1.2, 0.28, -0.6), (1.5, 0.16, 0.5)]
    primaries, multiples = (
        sum(size * event(t, tau + p * (x / 3000) ** 2, 25) for tau, p, size in events)
        for events in (flat, bent)
    )
    wanted = noisy(primaries, 0.01)
    return x, wanted + multiples, wanted


def deep_receivers(method: Method) -> Answer:
    """A VSP arrival whose intercept lies where the record is quiet."""
    z, t = 2000 + 15 * np.arange(40.0), 0.002 * np.arange(750)
    wave = event(t, 0.34 + 3e-4 * z, 40)
    axis = {"np": 81, "p0": -4e-4, "dp": 1e-5}
    return method(noisy(wave, 0.003), 0.002, offset=z, result="fit", **axis), wave


def direct_wave(method: Method) -> Answer:
    """A zero-phase wavelet through the origin: half of it has a negative intercept."""
    x, t = 100 + 12.5 * np.arange(96), 0.004 * np.arange(500)
    wave = event(t, x / 1200, 20)
    axis = {"np": 121, "p0": -1e-4, "dp": 1e-5, "pcut": 5e-4}
    return method(noisy(wave, 0.003), 0.004, offset=x, result="noise", **axis), wave


def distant_fibre(method: Method) -> Answer:
    """DAS channels numbered from 300 m. Numbered from 0, the same samples separate."""
    x, t = np.arange(120.0), 0.001 * np.arange(500)
    up = 0.5 * event(t, 0.35 - x / 2500, 60)
    data = noisy(up + event(t, 0.1 + x / 1500, 60), 0.01)
    axis = {"np": 81, "p0": -1e-3, "dp": 2.5e-5, "pcut": 0}
    return method(data, 0.001, ox=300, dx=1, result="signal", **axis), up


def loud_trace(method: Method) -> Answer:
    x, data, primaries = cmp_gather()
    data[20] = noisy(data[20], 10)
    others = np.arange(len(x)) != 20
    return method(data, 0.004, offset=x, **DEMULTIPLE)[others], primaries[others]


def spike(method: Method) -> Answer:
    x, data, primaries = cmp_gather()
    data[20, 250] += 100
    others = np.arange(len(x)) != 20
    return method(data, 0.004, offset=x, **DEMULTIPLE)[others], primaries[others]


def bias(method: Method) -> Answer:
    """Unsigned radar samples, or a recorder's offset."""
    x, data, primaries = cmp_gather()
    return method(data + 10, 0.004, offset=x, **DEMULTIPLE) - 10, primaries


def no_axis(method: Method) -> Answer:
    """A marine shot, with the p axis left to the program."""
    x, t = 262 + 25 * np.arange(120.0), 0.004 * np.arange(750)
    floor = event(t, np.hypot(0.5, x / 1500), 25)
    return method(floor, 0.004, offset=x, result="fit"), floor


def single_fold(method: Method) -> Answer:
    """The end of a line: one trace shows no moveout, so nothing can be called a multiple."""
    x, _, primaries = cmp_gather()
    return method(primaries[:1], 0.004, offset=x[:1], **DEMULTIPLE) * (1 + 1e-6), primaries[:1]


# For sfradonaa, sfsteer and sfradonsparse. sfradonaa stays linear in the data, and only warns
# of outliers unless it is given robust=y.
FLOORS: dict[Any, tuple[int | None, ...]] = {
    deep_receivers: (24, 28, 28),
    direct_wave: (22, 32, 35),
    distant_fibre: (10, 12, 12),
    loud_trace: (None, 25, 32),
    spike: (None, 25, 32),
    bias: (15, 25, 32),
    no_axis: (30, 30, 18),
    single_fold: (40, 40, 40),
}


def shortfalls(floors: dict[Any, tuple[int | None, ...]]) -> list[str]:
    short: list[str] = []
    for case, wanted in floors.items():
        for (name, method), floor in zip(METHODS.items(), wanted, strict=True):
            if floor is not None:
                db = score(*case(method))
                print(f"{case.__name__:15} {name:14} {db:6.1f} / {floor}")
                short += [] if db >= floor else [f"{case.__name__}:{name}"]
    return short
