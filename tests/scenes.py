"""Analytic gathers for the transforms beyond the plain one."""

import numpy as np

from support import DT, ricker

TIME = DT * np.arange(250)
GRID_X, GRID_Y = np.tile(25.0 * np.arange(-6, 8), 12), np.repeat(30.0 * np.arange(-5, 7), 14)
SCATTERED = np.random.default_rng(3).uniform(-160, 170, (2, 168))
X = np.linspace(-1200.0, 1800.0, 61)
OWN_G = np.sqrt(1 - (0.9 * X / 1800) ** 2) + 0.3 * X / 1800


def arrivals(*times):
    return sum((-1) ** i * ricker(TIME - t[:, None], 20) for i, t in enumerate(times))


def in_3d(curve, x, y):
    given = {"offset": x, "yoffset": y, "curve": curve}
    if curve == "linear":
        given |= {"np": 21, "p0": -6e-4, "dp": 4e-5, "npy": 17, "py0": -2e-4, "pcut": 3.3e-4}
        return given, arrivals(0.3 + 3e-5 * x - 3e-5 * y), arrivals(0.45 - 5.3e-4 * x + 3.4e-4 * y)
    if curve == "parabolic":
        given |= {"x0": 175, "y0": 180, "np": 15, "p0": -0.02, "dp": 0.01, "npy": 14, "pcut": 0.04}
        u, v = (x / 175) ** 2, (y / 180) ** 2
        return given, arrivals(0.3 + 0.003 * u), arrivals(0.27 + 0.093 * u + 0.066 * v)
    given |= {"np": 14, "p0": 2e-4, "dp": 1.5e-4, "npy": 14, "pcut": 1.3e-3}
    fast, slow = (
        np.sqrt(0.07 + (p * x) ** 2 + (q * y) ** 2) for p, q in [(4e-4, 3e-4), (1.9e-3, 1.6e-3)]
    )
    return given, arrivals(fast), arrivals(slow)


def with_apexes(curve):
    given = {"offset": X, "curve": curve, "na": 9, "a0": -600, "da": 200}
    if curve == "parabolic":
        given |= {"x0": 1800, "np": 31, "p0": -0.02, "dp": 0.01, "pcut": 0.04}
        bent = (
            tau + p * ((X - a) / 1800) ** 2 for tau, p, a in [(0.35, 0.213, 630), (0.5, 0.15, -380)]
        )
        return given, arrivals(0.4 + 0 * X, 0.6 + 0 * X), arrivals(*bent)
    given |= {"np": 41, "p0": 5e-5, "dp": 8e-6, "pcut": 2e-4}
    return given, arrivals(np.hypot(0.45, 1e-4 * X)), arrivals(np.hypot(0.4, 3.1e-4 * (X - 620)))


def by_velocity(curve):
    x = X + 1300
    given = {"offset": x, "curve": curve, "nv": 81, "v0": 3600, "dv": 60, "vcut": 5500}
    if curve == "linear":
        return given, arrivals(0.3 + x / 7210), arrivals(0.1 + x / 4330)
    return given, arrivals(np.hypot(0.45, x / 7210)), arrivals(np.hypot(0.4, x / 4330))


def by_table():
    given = {
        "offset": X,
        "curve": "table",
        "moveout": OWN_G,
        "np": 61,
        "p0": -0.1,
        "dp": 0.01,
        "pcut": 0.1,
    }
    return given, arrivals(0.4 + 0.003 * OWN_G), arrivals(0.2 + 0.333 * OWN_G)


# Each gives its keywords, its signal and its noise.
SCENES = {
    **{f"{c} on a grid": in_3d(c, GRID_X, GRID_Y) for c in ("linear", "parabolic", "hyperbolic")},
    **{f"{c} scattered": in_3d(c, *SCATTERED) for c in ("linear", "parabolic", "hyperbolic")},
    **{f"{c} with apexes": with_apexes(c) for c in ("parabolic", "hyperbolic")},
    **{f"{c} by velocity": by_velocity(c) for c in ("linear", "hyperbolic")},
    "table": by_table(),
}


def phase_velocities(hertz):
    """A fundamental and a higher mode."""
    return 160 + 240 * np.exp(-hertz / 18), 330 + 270 * np.exp(-hertz / 35)


def surface_waves():
    """24 channels at 2 m, sampled at 1 ms: the offsets, and each mode's record."""
    x, hertz = 10 + 2.0 * np.arange(24), np.fft.rfftfreq(1000, 0.001)
    source = hertz**2 * np.exp(-((hertz / 35) ** 2))
    waves = (
        source * np.exp(-2j * np.pi * hertz * (0.1 + x[:, None] / c))
        for c in phase_velocities(hertz)
    )
    return x, *(size * np.fft.irfft(wave) for size, wave in zip((1, 0.6), waves, strict=True))
