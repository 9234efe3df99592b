"""Gathers of a realistic size, for the benchmarks of speed and memory."""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray

NT, DT, OFFSETS = 1500, 0.004, 100 + 25.0 * np.arange(120)


def random_parabolas(
    seed: int, offsets: ndarray = OFFSETS, nt: int = NT, count: int = 20, noise: float = 0.2
) -> ndarray:
    """Parabolic events, half of them flat, in white noise of this share of their rms."""
    random = np.random.default_rng(seed)
    hertz, bend = (
        np.fft.rfftfreq(2 * nt, DT),
        (offsets[:, None] / max(offsets.max(), OFFSETS[-1])) ** 2,
    )
    spectra = np.zeros((len(offsets), len(hertz)), complex)
    for moveout in [0.0] * (count // 2) + list(random.uniform(0.05, 0.5, count // 2)):
        arrival = random.uniform(0.05, 0.85) * nt * DT + moveout * bend
        spectra += random.uniform(-1, 1) * np.exp(-2j * np.pi * hertz * arrival)
    events = np.fft.irfft(spectra * hertz**2 * np.exp(-((hertz / 25) ** 2)))[:, :nt]
    return (events / events.std() + noise * random.standard_normal(events.shape)).astype(np.float32)


def field_like(count: int, own_offsets: bool) -> Iterator[tuple[ndarray, ndarray]]:
    """Gathers and offsets: 60 events, 5% noise, a mute, and 3% of the traces dead at random.

    Sixteen gathers take turns, since modelling takes longer than the jobs do.
    """
    random = np.random.default_rng(8)
    moved = OFFSETS + own_offsets * random.integers(-4, 5, (16, len(OFFSETS)))
    kinds = [
        random_parabolas(seed, x, count=60, noise=0.05) for seed, x in enumerate(moved[:count])
    ]
    for index in range(count):
        x = moved[index % 16] + own_offsets * random.integers(-1, 2, len(OFFSETS))
        live = (DT * np.arange(NT) > x[:, None] / 1800) & (random.random((len(x), 1)) > 0.03)
        yield kinds[index % 16] * live, x
