"""Raw CMP gathers as they are recorded, from basins of ten kinds.

A layered acoustic earth is modelled exactly, for a point source: with the direct wave, both
ghosts, head waves, Q, internal multiples and noise. The seed also decides whether the record has
been gained and muted. Records are cached in the folder named by LINE_CACHE, if that is set.

`score` and `kept` are in dB, over windows of 0.4 s below the first multiple and inside the usual
mute. `score` is the mean window of a demultipled gather. `kept` is the worst window after the same
earth was processed without its multiples.
"""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy.special import j0

WATER, DT, TOP_HZ = 1490.0, 0.004, 70.0


@dataclass(frozen=True)
class Case:
    depth: tuple = (450, 700)  # of the water, m
    floor: tuple = (1650.0, 1.75)  # velocity and density under it
    gradient: tuple = (500.0, 750.0)  # m/s for each second of two-way time
    offsets: tuple = (150.0, 50.0, 60)  # first, step, count
    samples: int = 1000
    eta: float = 0.0  # anisotropy of the sediments
    chalk: float = 0.0  # a fast bed, at about this time below the sea floor
    statics: float = 0.0  # rms, s
    wobble: float = 0.0  # s, smooth in offset and time, as under channels or gas


CASES = {
    "slope": Case(),
    "abyss": Case((1400, 1800), (1560.0, 1.55), (280.0, 420.0), (200.0, 75.0, 80), 1750),
    "chalk": Case((280, 420), chalk=0.9),
    "shale": Case(offsets=(150.0, 75.0, 80), samples=1250, eta=0.12),
    "short": Case(offsets=(100.0, 25.0, 48)),
    "statics": Case(statics=0.006),
    "lens": Case(wobble=0.008),
    "thin": Case(offsets=(250.0, 500.0, 6)),
    "bank": Case((160, 260), (1750.0, 1.95)),
    "shelf": Case((60, 110), (1750.0, 1.95), offsets=(100.0, 25.0, 96)),
}


class Gather(NamedTuple):
    """`inner` has the internal multiples, and `wanted` none. All three hold the same `noise`."""

    offsets: np.ndarray
    raw: np.ndarray
    inner: np.ndarray
    wanted: np.ndarray
    noise: np.ndarray
    velocity: np.ndarray
    floor: float  # two-way time
    power: int  # of t, by which the record was gained


def layers(case: Case, rng: np.random.Generator) -> Any:
    """Two-way time through each layer, its velocity, density and eta; water first."""
    times = rng.uniform(0.008, 0.045, round(case.samples * DT / 0.0265))
    below, steps = np.cumsum(times), rng.laplace(0, 0.02, (2, len(times)))
    steps[:, 0] = 0
    velocity = (case.floor[0] + rng.uniform(*case.gradient) * below) * (1 + steps[0])
    density = (case.floor[1] + 0.13 * below) * (1 + steps[1])
    top = case.chalk * rng.uniform(0.8, 1.2)
    bed = (below > top) & (below < top + 0.25) & (case.chalk > 0)
    sediments = times, velocity + 1500 * bed, density + 0.3 * bed, case.eta * np.tanh(below / 0.4)
    water = 2 * rng.uniform(*case.depth) / WATER, WATER, 1.0, 0.0
    return [np.append(*pair) for pair in zip(water, sediments, strict=True)]


def _reflectivity(
    omega: Any, k: Any, times: Any, velocity: Any, density: Any, eta: Any, quality: Any
) -> Any:
    """At the surface, by wavenumber: the primaries, and those with their internal multiples."""
    own = (omega / (velocity * (1 + (np.log(omega / 200) / np.pi + 0.5j) / quality))) ** 2
    own[0] = (omega / velocity[0]) ** 2
    out, vertical = np.zeros((2, len(k)), np.complex128), np.empty(len(times), np.complex128)
    for j in range(len(k)):
        last, faded = len(times) - 1, 0.0
        for i in range(len(times)):
            vertical[i] = np.sqrt(k[j] ** 2 * (1 + 2 * eta[i] * k[j] ** 2 / abs(own[i])) - own[i])
            if faded > 16:
                last = i
                break
            faded += vertical[i].real * times[i] * velocity[i]
        once = every = 0j
        for i in range(last - 1, -1, -1):
            over, under = density[i + 1] * vertical[i], density[i] * vertical[i + 1]
            r = (over - under) / (over + under)
            delay = np.exp(-vertical[i] * times[i] * velocity[i])
            once = (r + (1 - r * r) * once) * delay
            every = (r + every) / (1 + r * every) * delay
        out[0, j], out[1, j] = once, every
    return out


reflectivity: Any = numba.njit(fastmath=True)(_reflectivity)


def record(earth: Any, x: Any, samples: int, rng: np.random.Generator) -> Any:
    """With all multiples, with the internal ones, and with none."""
    n, width = int(1.28 * samples), 5 * max(x[-1], 1000 * samples * DT)
    hertz = np.arange(1, int(TOP_HZ * n * DT)) / (n * DT)
    decay, dk = 6 / (n * DT), 2 * np.pi / width  # a complex frequency stops any wrapping
    gun, cable, quality, peak = rng.uniform((5, 7, 100, 24), (8, 11, 200, 32))
    k = dk * np.arange(int(1.15 * TOP_HZ * width / WATER) + 60)
    hankel = j0(np.outer(k, x)) * np.where(k > 0, k * dk, dk**2 / 12)[:, None]
    paths = np.hypot(x, [[cable - gun], [cable + gun]])
    spectra = np.zeros((3, len(x), len(hertz) + 1), "c16")
    for i, f in enumerate(hertz, 1):
        omega, some = 2 * np.pi * f - 1j * decay, k[: int(1.15 * f * width / WATER) + 60]
        once, every = reflectivity(omega, some, *earth, quality)
        vertical = np.sqrt(some**2 - (omega / WATER) ** 2)
        ghosts = 4 * np.sinh(vertical * gun) * np.sinh(vertical * cable) / vertical
        direct = [1, -1] @ (np.exp(-1j * omega * paths / WATER) / paths)
        s = 1j * omega / (2 * np.pi * peak)
        wavelet = s / (1 + s + s**2) ** 2 * np.exp(-((omega / (2 * np.pi * 56)) ** 12))
        for out, field in zip(spectra, (every / (1 + every), every, once), strict=True):
            out[:, i] = wavelet * (direct + (field * ghosts) @ hankel[: len(some)])
    return np.fft.irfft(spectra, n)[..., :samples] * np.exp(decay * DT * np.arange(samples))


def sampled(traces: Any, times: Any) -> Any:
    """Each trace at its own times, by band-limited interpolation; zero past its ends."""
    n = traces.shape[1]
    fine = np.fft.irfft(np.fft.rfft(traces, 2 * n), 32 * n)[:, : 16 * n] * 16
    grid = np.arange(16 * n) * DT / 16
    return np.array([np.interp(at, grid, one, 0, 0) for at, one in zip(times, fine, strict=True)])


def delays(case: Case, x: Any, t: Any, floor: float, rng: np.random.Generator) -> Any:
    """By how much each sample comes late: its trace's static, and the wobble."""
    cycles, phases = rng.uniform(0.7, 1.5), rng.uniform(0, 2 * np.pi)
    wobble = np.sin(2 * np.pi * cycles * x[:, None] / x[-1] + phases + t) * (t > floor)
    late = case.wobble * wobble * np.tanh((t - floor) / 0.4)
    return late + case.statics * rng.standard_normal((len(x), 1))


@cache
def make(name: str, seed: int = 0) -> Gather:
    case, number = CASES[name], list(CASES).index(name)
    rng, field = (np.random.default_rng([seed, number, part]) for part in (0, 1))
    x = case.offsets[0] + case.offsets[1] * np.arange(case.offsets[2])
    earth, t = layers(case, rng), DT * np.arange(case.samples) + 1e-9
    kept = Path(os.environ.get("LINE_CACHE", ""), f"basin-{name}-{seed}.npy")
    if "LINE_CACHE" in os.environ and kept.exists():
        records = np.load(kept)
    else:
        records = record(earth, x, case.samples, rng)
        if "LINE_CACHE" in os.environ:
            np.save(kept, records)
    floor, ends = earth[0][0], np.append(0, np.cumsum(earth[0]))
    rms = np.sqrt(np.interp(t, ends, np.append(0, np.cumsum(earth[0] * earth[1] ** 2))) / t)
    late = delays(case, x, t, floor, field)
    records = np.array([sampled(one, t - late) for one in records])
    band = abs(np.fft.rfftfreq(len(t), DT) - 32) < 28
    noise = np.fft.irfft(np.fft.rfft(field.standard_normal(late.shape)) * band, len(t))
    noise *= 0.3 * records[2][:, -250:].std() / noise.std()
    power, is_muted = (seed + number) % 3, (seed + number) % 2
    gain = t**power * (t > is_muted * (x[:, None] / 1600 + 0.03)) / records[0].std()
    arrays = [(one * gain).astype("f4") for one in (*(records + noise), noise)]
    return Gather._make([x, *arrays, rms, floor, power])


def windows(gather: Gather) -> list[Any]:
    """Masks of the raw record, each for 0.4 s of corrected time."""
    t, x = DT * np.arange(gather.raw.shape[1]), gather.offsets[:, None]
    arrivals = np.minimum.accumulate(np.hypot(t, x / gather.velocity)[:, ::-1], axis=1)[:, ::-1]
    t0 = np.array([np.interp(t, one, t, left=0) for one in arrivals])
    inside = (t < 1.3 * t0) & (t > x / WATER + 0.15) & (t < t[-1] - 0.1)
    edges = np.arange(max(2 * gather.floor - 0.03, 0.5), t[-1] - 0.5, 0.4)
    return [inside & (t0 >= edge) & (t0 < edge + 0.4) for edge in edges]


def by_window(estimate: Any, wanted: Any, gather: Gather) -> Any:
    """dB of the events over the error, gained by t squared. The noise may stay or go."""
    gain = (DT * np.arange(wanted.shape[1])) ** (2 - gather.power)
    parts = [gain * one for one in (wanted - gather.noise, estimate - wanted, gather.noise)]
    result = []
    for events, error, noise in ([one[mask] for one in parts] for mask in windows(gather)):
        error = error + noise * np.clip(-(error @ noise) / (noise @ noise), 0, 1)
        result.append(-10 * np.log10(error @ error / (events @ events) + 1e-5))
    return np.array(result)


def score(estimate: Any, gather: Gather) -> float:
    """The internal multiples may stay or go, too."""
    both = [by_window(estimate, one, gather) for one in (gather.wanted, gather.inner)]
    return np.max(both, axis=0).mean()


def kept(estimate: Any, gather: Gather) -> float:
    return by_window(estimate, gather.wanted, gather).min()
