"""Raw land shots with ground roll, of six kinds.

The ground roll is dispersive and absorbed, and is far louder than the reflections near the source.
Its velocity changes along the spread. Each geophone has a gain and a static. No gain is applied.

`score` is in dB after a gain by t, by default inside the cone of the ground roll. `FLOORS` are
those of the mean score, and of the worst score of a whole shot without its ground roll.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

DT, NT, VCUT = 0.004, 750, 1000.0
T, HERTZ = DT * np.arange(NT), np.fft.rfftfreq(8 * NT, DT)[1:]


@dataclass(frozen=True)
class Case:
    step: float  # between the groups, m
    traces: int = 96
    is_split: bool = True
    lateral: float = 0.03  # the share by which the ground roll's velocity changes along the spread
    higher_mode: float = 0.0  # its amplitude, beside the fundamental's
    scatterers: int = 0


CASES = {
    "dense": Case(5.0, 192),
    "usual": Case(20.0),
    "end-on": Case(25.0, 48, is_split=False),
    "aliased": Case(50.0),
    "two modes": Case(20.0, higher_mode=0.6),
    "rough": Case(20.0, lateral=0.1, scatterers=4),
}
# score, kept
FLOORS = {
    "dense": (15, 25),
    "usual": (11, 25),
    "end-on": (12, 25),
    "aliased": (10, 25),
    "two modes": (11, 25),
    "rough": (9, 25),
}


class Shot(NamedTuple):
    offsets: np.ndarray
    raw: np.ndarray
    wanted: np.ndarray
    cone: np.ndarray


def in_time(spectra: Any) -> ndarray:
    return np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))))[:, :NT]


def band(peak: float) -> Any:
    s = 1j * HERTZ / peak
    return s**3 / (1 + s + s**2) ** 3 * np.exp(-((HERTZ / (3 * peak)) ** 6))


def body_waves(x: ndarray, rng: np.random.Generator) -> Any:
    """Spectra of the refraction and the reflections, which dip a little."""
    times = np.sort(rng.uniform(0.2, 2.9, 70))[:, None]
    speeds, apexes = 2100 + 600 * times, rng.uniform(-80, 80) * times
    arrivals = np.hypot(times, (x - apexes) / speeds)
    sizes = rng.laplace(0, 1, times.shape) * (times / arrivals) ** 2 / arrivals**1.5
    events = [*zip(arrivals, sizes, strict=True), (0.03 + abs(x) / 2000, 8 / (1 + abs(x) / 200))]
    delayed = (a[:, None] * np.exp(-2j * np.pi * np.outer(t, HERTZ)) for t, a in events)
    return sum(delayed) * band(rng.uniform(24, 32))


def surface_waves(case: Case, x: ndarray, rng: np.random.Generator) -> Any:
    slowest, fastest, knee = rng.uniform((260, 600, 8), (380, 800, 12))
    quality, source = rng.uniform(25, 50), band(rng.uniform(10, 14))
    grid = np.linspace(-2500, 2500, 2001)
    waves = np.sin(grid / rng.uniform(40, 300, (4, 1)) + rng.uniform(0, 6.3, (4, 1))).sum(0)
    length = np.cumsum(1 + case.lateral * waves / 2**0.5) * (grid[1] - grid[0])

    def travelled(start: float, ends: ndarray, knee: float = knee, slowest: float = slowest) -> Any:
        path = abs(np.interp(ends, grid, length) - np.interp(start, grid, length))[:, None]
        cycles = HERTZ * path / (slowest + (fastest - slowest) / (1 + (HERTZ / knee) ** 3))
        return np.exp(-np.pi * cycles * (2j + 1 / quality)) / np.sqrt(1 + path / 30)

    field = travelled(0, x)
    field += case.higher_mode * travelled(0, x, 2.2 * knee, 1.6 * slowest) / (1 + (14 / HERTZ) ** 6)
    for place in rng.uniform(-500, 500, case.scatterers):
        field += 0.4 * travelled(0, np.array([place])) * travelled(place, x)
    return field * source * np.exp(-2j * np.pi * HERTZ * 0.02)


def make(name: str, seed: int = 0) -> Shot:
    case, rng = CASES[name], np.random.default_rng([seed, list(CASES).index(name), 5])
    x = case.step * (np.arange(case.traces) + (0.5 - case.traces / 2 if case.is_split else 2))
    gains, statics = np.exp(0.15 * rng.standard_normal(len(x))), rng.normal(0, 0.002, len(x))
    geophones = gains[:, None] * np.exp(-2j * np.pi * np.outer(statics, HERTZ))
    fields = body_waves(x, rng), surface_waves(case, x, rng)
    wanted, roll = (in_time(geophones * one) for one in fields)
    hiss = in_time(np.fft.rfft(rng.standard_normal((len(x), 8 * NT)))[:, 1:] * band(30))
    wanted += 0.2 * wanted[:, -150:].std() * hiss / hiss.std()
    cone = (abs(x[:, None]) / 850 < T) & (abs(x[:, None]) / 200 + 0.3 > T)
    roll *= 6 * np.linalg.norm((T * wanted)[cone]) / np.linalg.norm((T * roll)[cone])
    scale = wanted.std()
    return Shot(x, ((wanted + roll) / scale).astype("f4"), (wanted / scale).astype("f4"), cone)


def score(estimate: ndarray, shot: Shot, where: Any = None) -> float:
    parts = (T * shot.wanted, T * (estimate - shot.wanted))
    wanted, error = (one[shot.cone if where is None else where] for one in parts)
    return float(-10 * np.log10(np.sum(error**2) / np.sum(wanted**2) + 1e-5))
