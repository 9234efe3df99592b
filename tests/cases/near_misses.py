"""Inputs that are one small step away from ones that work, with their analytic answers.

The floors, in dB for each of the three programs, are a little under what the input scores once the
step is taken back.
"""

from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

from cases.bad_inputs import DEMULTIPLE, Answer, Method, cmp_gather, event, noisy
from rsfradon_synthetic.gathers import ricker

X, T = np.linspace(100, 3000, 30), 0.004 * np.arange(400)
G = (X[:, None] / 3000) ** 2
FLAT = [(0.4, 0), (0.65, 0), (0.9, 0), (1.15, 0)]
BENT = [(0.5, 0.12), (0.7, 0.2), (0.95, 0.27), (1.1, 0.16)]
USUAL = DEMULTIPLE | {"offset": X}


def parabolas(events: Any, wavelet: Any = lambda t: ricker(t, 25)) -> Any:
    return sum(wavelet(T - tau - p * G) for tau, p in events)


def scattered(rng: np.random.Generator, count: int, low: float, high: float) -> Any:
    places = zip(rng.uniform(0.2, 1.4, count), rng.uniform(low, high, count), strict=True)
    return sum(rng.standard_normal() * parabolas([place]) for place in places)


def common_mode(method: Method) -> Answer:
    """Hundreds of fibre channels that share one broadband signal."""
    shared = np.tile(np.random.default_rng(1).standard_normal(250), (480, 1))
    panel = method(noisy(shared, 0.005), 0.001, ox=0, dx=1, np=101, p0=-1e-4, dp=2e-6)
    return method(panel, 0.001, adj=False, ox=0, dx=1, nx=480, np=101, p0=-1e-4, dp=2e-6), shared


def huge_spike(method: Method) -> Answer:
    primaries = noisy(parabolas(FLAT), 0.005)
    data, others = primaries + parabolas(BENT), np.arange(30) != 12
    data[12, 150] += 1e5
    return method(data, 0.004, **USUAL)[others], primaries[others]


def low_cut(method: Method) -> Answer:
    """Below 20 Hz there is only the faint noise."""
    sections = butter(6, 20, "high", fs=250, output="sos")
    flat, bent = (
        parabolas(e, lambda t: sosfiltfilt(sections, ricker(t, 30))) for e in (FLAT, BENT)
    )
    primaries = noisy(flat, 0.01 * (flat + bent).std())
    return method(primaries + bent, 0.004, **USUAL), primaries


def close_moveouts(method: Method) -> Answer:
    """The whole spread is live, and the user's cut is exact. b21e520 passed this."""
    primaries = parabolas(FLAT)
    data = primaries + parabolas([(0.5, 0.016), (0.7, 0.02), (0.95, 0.024), (1.1, 0.018)])
    return method(
        data, 0.004, **USUAL | {"np": 61, "p0": -0.05, "dp": 0.0025, "pcut": 0.008}
    ), primaries


def asking_for_the_zone(method: Method) -> Answer:
    """A side output must not change the result."""
    data = parabolas([*FLAT, (0.3, 0.5), (0.5, 0.55), (0.7, 0.2), (0.6, 0.25)])
    job = {"offset": X, "parab": True, "x0": 3000, "pcut": 0.05, "result": "signal"}
    return method(data, 0.004, zone=True, **job)[0], method(data, 0.004, **job) * (1 + 1e-6)


def just_outside_the_axis(method: Method) -> Answer:
    """Primaries alone, some of them over-corrected past p0."""
    primaries = noisy(scattered(np.random.default_rng(0), 40, -0.16, 0.0), 0.01)
    return method(primaries, 0.004, **USUAL) * (1 + 1e-6), primaries


def auto_cut_beside_faster_events(method: Method) -> Answer:
    rng = np.random.default_rng(0)
    kept = noisy(scattered(rng, 12, -0.005, 0.005) + scattered(rng, 30, -0.15, -0.07), 0.01)
    return method(kept + scattered(rng, 10, 0.15, 0.35), 0.004, **USUAL | {"pcut": "auto"}), kept


def slow_event_under_a_flat_one(method: Method) -> Answer:
    """The p axis is left to the program."""
    x, t = np.arange(150.0) * 2, 0.0005 * np.arange(300)
    flat = np.tile(np.random.default_rng(1).standard_normal(300), (150, 1))
    slow = event(t, 0.12 - x / 3000, 100)
    return method(noisy(flat + slow, 0.1), 0.0005, offset=x, vcut=10000, result="noise"), slow


def cross_spread() -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    t, y = 0.004 * np.arange(200), np.tile(10.0 * np.arange(10)[:, None, None], (1, 12, 1))
    flat = ricker(t - 0.3 + 0 * y, 25) + ricker(t - 0.55 + 0 * y, 25)
    job = {"ox": 0, "dx": 20, "oy": 0, "dy": 10, "vcut": 1200, "result": "signal"}
    return flat + ricker(t - 0.35 - y / 600, 20), flat, job


def another_y0(method: Method) -> Answer:
    data, flat, job = cross_spread()
    axes = {
        "x0": 220,
        "np": 15,
        "p0": -0.462,
        "dp": 0.066,
        "y0": 90,
        "npy": 15,
        "py0": -0.189,
        "dpy": 0.027,
    }
    return method(data, 0.004, **job, **axes), flat


def default_axes_in_3d(method: Method) -> Answer:
    data, flat, job = cross_spread()
    return method(data, 0.004, **job, npy=41), flat


def picked(method: Method, offsets: np.ndarray, refraction: float) -> Answer:
    """Phase velocities at 15, 25 and 35 Hz, from the manual's own recipe."""
    hertz = np.fft.rfftfreq(1000, 0.001)
    true = 150 + 120 * np.exp(-hertz / 20)

    def wave(velocity: Any) -> np.ndarray:
        delays = 0.1 + abs(offsets)[:, None] / velocity
        return np.fft.irfft(hertz**2 * np.exp(-((hertz / 25) ** 2) - 2j * np.pi * hertz * delays))

    shot = wave(true) + refraction * wave(1500.0)
    axis = {"offset": offsets, "nv": 151, "v0": 100, "dv": 4, "fmax": 90, "result": "spectrum"}
    image = method(noisy(shot, 0.002 * shot.max()), 0.001, **axis)
    return 100.0 + 4 * image.argmax(axis=0)[[15, 25, 35]], true[[15, 25, 35]]


def dispersion_beside_a_refraction(method: Method) -> Answer:
    return picked(method, 10 + 2.0 * np.arange(24), 0.2)


def dispersion_of_a_reverse_shot(method: Method) -> Answer:
    return picked(method, -10 - 2.0 * np.arange(24), 0)


def broken_station(method: Method) -> Answer:
    """It holds only noise, among stations of uneven gain. The fit should rebuild it."""
    rng, x, t = np.random.default_rng(0), 9.0 * np.arange(60), 0.1 * np.arange(600)
    draws = zip(rng.uniform(8, 52, 15), rng.uniform(-0.004, 0.004, 15), strict=True)
    clean: Any = sum(rng.standard_normal() * event(t, tau + p * x, 0.6) for tau, p in draws)
    data = noisy(clean * (1 + 0.3 * rng.standard_normal((60, 1))), 0.05)
    data[20] = (
        0.7 * clean.std() * np.convolve(rng.standard_normal(600), np.ones(5) / 5**0.5, "same")
    )
    return method(data, 0.1, offset=x, np=101, p0=-0.05, dp=0.001, result="fit")[20], clean[20]


def rising_noise(method: Method) -> Answer:
    """The worst step between two gathers whose noise differs by a thousandth, found by halving."""
    x, data, _ = cmp_gather()
    noise = noisy(0 * data, data.std())

    def run(level: float) -> np.ndarray:
        return method(data + level * noise, 0.004, offset=x, **DEMULTIPLE) - level * noise

    levels = np.geomspace(0.02, 1.5, 25)
    results = [run(level) for level in levels]
    steps, pairs = np.linalg.norm(np.diff(results, axis=0), axis=(1, 2)), []
    for at in {steps.argmax(), *np.argsort(steps / levels[1:])[-2:]}:
        (low, high), (below, above) = levels[at : at + 2], results[at : at + 2]
        while high / low > 1.001:
            middle = run(level := (low + high) / 2)
            if np.linalg.norm(middle - below) > np.linalg.norm(above - middle):
                high, above = level, middle
            else:
                low, below = level, middle
        pairs.append((below, above))
    return max(pairs, key=lambda pair: np.linalg.norm(pair[0] - pair[1]))


FLOORS: dict[Any, Any] = {
    common_mode: (20, 20, 20),
    huge_spike: (None, 25, 35),
    low_cut: (12, 30, 35),
    close_moveouts: (10, 17, 29),
    asking_for_the_zone: (80, 80, 80),
    just_outside_the_axis: (15, 25, 30),
    auto_cut_beside_faster_events: (3, 13, 11),
    slow_event_under_a_flat_one: (3, 5, 20),
    another_y0: (6, 17, 18),
    default_axes_in_3d: (6, 15, 15),
    dispersion_beside_a_refraction: (30, 30, 30),
    dispersion_of_a_reverse_shot: (30, 30, 30),
    broken_station: (None, 15, 8),
    rising_noise: (35, 30, 30),
}
