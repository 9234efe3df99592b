"""Marine CMP gathers from the wave equation, with and without their multiples.

A finely layered acoustic earth is modelled exactly, in frequency and wavenumber.
So events are dense and none is a parabola; amplitudes follow the angle; Q takes
the high frequencies; and NMO stretches the wavelet and leaves a mute.

`score` and `kept` are the measures of quality, in dB.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .gathers import score as plain_score

NT, DT, FAR, WATER, TOP_HZ = 1000, 0.004, 3200.0, 1500.0, 80.0
P_AXIS = {"np": 181, "p0": -0.1, "dp": 0.005}  # seconds of moveout at offset FAR
PCUT = 0.0625
Earth = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Case:
    depth: float = 600.0  # of the water, m
    step: int = 1  # keep every step-th of 61 traces
    velocity_error: float = 0.0  # the NMO velocity is too high by up to this share
    jitter: float = 0.0  # rms static in seconds; gains vary by 100 times as much
    bursts: int = 0  # traces with swell noise at 30 times the data's rms
    noise: float = 0.0  # in the signal's band, as a share of the data's rms


CASES = {
    "deep": Case(),
    "shallow": Case(depth=300.0),
    "coarse": Case(step=3),
    "mispicked": Case(velocity_error=0.03),
    "rough": Case(jitter=0.0015, noise=0.3),
    "swell": Case(bursts=4),
}


class Gather(NamedTuple):
    """Arrays are traces first. `scored` is false on traces with bursts."""

    offsets: np.ndarray
    data: np.ndarray
    wanted: np.ndarray
    scored: np.ndarray
    raw: np.ndarray
    raw_wanted: np.ndarray
    velocity: np.ndarray


def layers(depth: float, rng: np.random.Generator) -> Earth:
    """Two-way time through each layer, its velocity and its density; water first."""
    times = np.append(2 * depth / WATER, rng.uniform(0.008, 0.045, 150))
    below = np.cumsum(times[1:])
    steps = rng.laplace(0, 0.025, (2, len(below)))
    velocity = (1650 + rng.uniform(550, 750) * below) * (1 + steps[0])
    density = (1.75 + 0.15 * below) * (1 + steps[1])
    return times, np.append(WATER, velocity), np.append(1.0, density)


def record(earth: Earth, x: np.ndarray, peak: float) -> list[np.ndarray]:
    """The line-source primaries with the surface multiples and without, ghosts removed.

    Internal multiples are left out: most have no moveout to be told by.
    """
    times, velocity, density = earth
    n, width, quality = 1280, 24000.0, 150.0
    hertz = np.arange(1, int(TOP_HZ * n * DT)) / (n * DT)
    decay = 5 / (n * DT)  # a complex frequency keeps late multiples from wrapping
    omega = (2 * np.pi * hertz - 1j * decay)[:, None]
    k = 2 * np.pi * np.arange(int(1.1 * TOP_HZ * width / WATER)) / width

    def vertical(i: int) -> np.ndarray:
        loss = (np.log(omega / 200) / np.pi + 0.5j) / quality if i else 0
        squared = (k**2 - (omega / (velocity[i] * (1 + loss))) ** 2).astype("c8")
        return np.sqrt(squared)

    under = vertical(len(times) - 1)
    response = primaries = np.zeros_like(under)
    for i in range(len(times) - 2, -1, -1):
        over = vertical(i)
        ratio = np.float32(density[i + 1] / density[i])
        r = (ratio * over - under) / (ratio * over + under)
        delay = np.exp(-over * np.float32(times[i] * velocity[i]))
        response = (r + response) / (1 + r * response) * delay
        primaries = (r + (1 - r * r) * primaries) * delay
        under = over
    f = omega / (2 * np.pi * peak)
    source = f**2 * np.exp(-(f**2)) * np.sqrt(1j * omega) / under
    to_offsets = np.cos(np.outer(k, x)) * np.where(k > 0, 2, 1)[:, None]
    t = np.arange(NT) * DT
    results = []
    for field in (primaries - response**2 / (1 + response), primaries):
        spectra = np.vstack([np.zeros(len(x)), (field * source) @ to_offsets])
        results.append(np.fft.irfft(spectra.T, n)[:, :NT] * np.exp(decay * t) * t**1.5)
    return [result / results[0].std() for result in results]


def sampled(traces: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Each trace at its own times, by band-limited interpolation; zero past its end."""
    fine = np.fft.irfft(np.fft.rfft(traces, 2 * NT), 32 * NT)[:, : 16 * NT] * 16
    grid = np.arange(16 * NT) * DT / 16
    return np.array([np.interp(at, grid, one, 0, 0) for at, one in zip(times, fine, strict=True)])


@cache
def survey(depth: float, seed: int) -> tuple[Any, ...]:
    """About ten seconds of work, which cases of one depth share."""
    rng, x = np.random.default_rng(seed), np.linspace(200.0, FAR, 61)
    earth = layers(depth * rng.uniform(0.9, 1.1), rng)
    return earth, x, *record(earth, x, rng.uniform(22.0, 30.0))


def make(name: str, seed: int = 0) -> Gather:
    case, rng, t = CASES[name], np.random.default_rng([seed, 1]), np.arange(NT) * DT
    earth, *arrays = survey(case.depth, seed)
    x, raw, clean = (one[:: case.step] for one in arrays)
    static, gain = case.jitter * rng.standard_normal((2, len(x), 1))
    raw, clean = (sampled(one, t + static) * (1 + 100 * gain) for one in (raw, clean))

    def filtered(low: float, high: float) -> np.ndarray:
        hertz = np.fft.rfftfreq(NT, DT)
        spectra = np.fft.rfft(rng.standard_normal(raw.shape)) * ((hertz > low) & (hertz < high))
        noise = np.fft.irfft(spectra, NT)
        return noise / noise.std()

    noise, scored = case.noise * filtered(6, 60), np.ones(len(x), bool)
    scored[rng.choice(len(x), case.bursts, replace=False)] = False
    when = rng.uniform(1.5, 3.5, (len(x), 1))
    noise += 30 * ~scored[:, None] * filtered(2, 15) * np.exp(-(((t - when) / 0.3) ** 2))
    raw, clean = raw + noise, clean + noise

    ends = np.append(0, np.cumsum(earth[0]))
    squares = np.interp(t + 1e-9, ends, np.append(0, np.cumsum(earth[0] * earth[1] ** 2)))
    velocity = np.sqrt(squares / (t + 1e-9)) * (1 + case.velocity_error * np.sin(t) ** 2)
    arrival = np.hypot(t, x[:, None] / velocity)
    live = (arrival < 1.3 * t) & (arrival < t[-1]) & (t > earth[0][0] - 0.1)
    data, wanted = (sampled(one, arrival) * live for one in (raw, clean))
    arrays = [a.astype("f4") for a in (x, data, wanted, raw, clean, velocity)]
    return Gather._make([*arrays[:3], scored, *arrays[3:]])


def score(estimate: np.ndarray, gather: Gather) -> float:
    """dB of a demultipled gather, from 1.5 s down, where the multiples are."""
    part = (gather.scored, slice(int(1.5 / DT), None))
    return plain_score(estimate[part], gather.wanted[part])


def kept(estimate: np.ndarray, gather: Gather) -> float:
    """dB to which the primaries above the first multiple come through."""
    first = np.flatnonzero(gather.wanted.any(axis=0))[0]
    part = (gather.scored, slice(2 * first))
    return plain_score(estimate[part] * (1 + 1e-6), gather.wanted[part])
