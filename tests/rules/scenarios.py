"""Small gathers that each call for one rule, which no generator happens to need. Figures are dB."""

import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

import rsfradon
from cases import bad_inputs, near_misses, primaries, processed_gathers
from cases.folder import Folder
from rsfradon_synthetic import earth
from rsfradon_synthetic.gathers import ricker
from rsfradon_synthetic.hyperbolas import DT, SPEEDS, TIMES, X, db, hyperbola, raw_gather

T = DT * np.arange(600)
VELOCITY = np.interp(T, TIMES, SPEEDS)
PARABOLAS: dict[str, Any] = bad_inputs.DEMULTIPLE
JOBS: dict[str, Callable[[], float]] = {}


def job(*steps: Any) -> Callable[[Any], Any]:
    """List a scenario in JOBS, once for each of these values of its argument."""

    def listed(scenario: Any) -> Any:
        for step in steps:
            JOBS[f"{scenario.__name__} {step}"] = partial(scenario, step)
        return scenario

    return listed


def noise(*shape: int, seed: int = 0) -> Any:
    return np.random.default_rng(seed).standard_normal(shape)


def filtered(traces: Any, hertz: Any, kind: str) -> Any:
    return sosfiltfilt(butter(6, hertz, kind, fs=1 / DT, output="sos"), traces)


def demultiple(data: Any, **more: Any) -> Any:
    given = {"offset": X, "vnmo": VELOCITY, "result": "signal"} | more
    return rsfradon.radonsparse(data, DT, **given)


@job("plain", "muted", "shared", "half")
def swell(kind: str, level: float = 30) -> float:
    data, wanted = raw_gather()
    slow = filtered(noise(len(X), 3000), 3, "low")[:, 1200:1800]
    slow = {"shared": slow[:1], "half": slow * (X[:, None] > 1000)}.get(kind, slow)
    live = (X[:, None] / 3000 < T) | (kind != "muted")
    given = (data + level * slow / slow.std()) * live
    result = data - (given - demultiple(given))
    return db(*(filtered(one * live, 10, "high")[:, 50:550] for one in (result, wanted)))


@job(1, 300)
def hiss(level: float, fmax: float | None = None) -> float:
    data, wanted = raw_gather()
    high = filtered(filtered(noise(len(X), 3000), 105, "high"), 105, "high")[:, 1200:1800]
    high *= level / high.std() * np.hanning(600) ** 0.25
    return db(demultiple(data + high, fmax=fmax) - high, wanted)


@job(10)
def hum_above_fmax(level: float) -> float:
    """All traces share it, so only fmax= tells that it is no signal."""
    (data, wanted), hum = raw_gather(), level * np.sin(2 * np.pi * 100 * T) * np.hanning(600)
    return db(demultiple(data + hum, fmax=70) - hum, wanted)


def shot(spreading: float) -> tuple[Any, Any]:
    """Shallow water, unmuted: the offsets and the record."""
    x, times = 100 + 25.0 * np.arange(96), np.arange(0.5, 2.8, 0.21)
    events = [(0.12 * (k + 1), 1500.0, (-0.6) ** k) for k in range(12)]
    events += [(t, 1500 + 500 * t, 0.3 * (-1) ** i) for i, t in enumerate(times)]
    data = sum(
        size * hyperbola(x, t, v, 750) / np.hypot(t, x[:, None] / v) ** spreading
        for t, v, size in events
    )
    return x, data + 1e-4 * noise(96, 750)


@job(2)
def near_offsets_of_a_panel(spreading: float) -> float:
    (x, data), near = shot(spreading), np.s_[:12, 125:250]
    transform = partial(rsfradon.radonsparse, dt=DT, offset=x, np=201, p0=0, dp=3.5e-6)
    return db(transform(transform(data), adj=False)[near], data[near])


@job(1)
def quiet_above_first_breaks(spreading: float) -> float:
    x, data = shot(spreading)
    fit = rsfradon.radonsparse(data, DT, offset=x, np=201, p0=0, dp=3.5e-6, result="fit")
    return 20 * np.log10(data.std() / fit[DT * np.arange(750) < x[:, None] / 2600 - 0.05].std())


@job(1, 2)
def silence_around_clean_events(count: int) -> float:
    data = near_misses.parabolas([(0.3, 0), (0.5, 0.05), (1.2, 0.1)][: count + 1])
    given: dict[str, Any] = near_misses.USUAL | {"pcut": None, "result": "fit"}
    return min(db(rsfradon.radonsparse(data, DT, **given), data), 45)


@job("bottom", "inner", "dead")
def dusty_mute(kind: str) -> float:
    x, data, wanted = bad_inputs.cmp_gather()
    t, rows = DT * np.arange(500), np.arange(48)[:, None]
    live = {
        "bottom": t < 1.75 - x[:, None] / 4000,
        "inner": (abs(t - 1.1) > 0.3) | (rows > 9),
        "dead": rows % 5 != 2,
    }[kind]
    dust = 1e-7 * noise(48, 500, seed=1)
    signal = rsfradon.radonsparse(data * live + dust, DT, offset=x, **PARABOLAS)
    return db(signal * live, wanted * live)


@job("each", "one")
def biased_traces(kind: str) -> float:
    x, data, wanted = bad_inputs.cmp_gather()
    levels = 5 * noise(48, 1, seed=2) * ((np.arange(48) == 20) | (kind == "each"))[:, None]
    return db(rsfradon.steer(data + levels, DT, offset=x, **PARABOLAS) - levels, wanted)


@job(50)
def strong_event_on_few_traces(size: float) -> float:
    x, t = 25.0 * np.arange(60), DT * np.arange(500)
    events = size * bad_inputs.event(t, 1.7 + x / 400, 10) + bad_inputs.event(t, 1 + 0 * x, 25)
    axis: dict[str, Any] = {"np": 141, "p0": -1e-4, "dp": 2e-5, "result": "fit"}
    return db(rsfradon.steer(bad_inputs.noisy(events, 0.01), DT, offset=x, **axis), events)


@job(0.2)
def uneven_gains(scatter: float) -> float:
    x, data, wanted = bad_inputs.cmp_gather()
    gains = 1 + scatter * noise(48, 1, seed=1)
    signal = rsfradon.radonsparse(data * gains, DT, offset=x, **PARABOLAS)
    return db(signal, wanted * gains)


@job(10, 1000)
def direct_wave_without_picks(size: float) -> float:
    direct = size * ricker(T - X[:, None] / 1500, 25) * (100 / X[:, None]) ** 2
    data, wanted = raw_gather()
    return db(demultiple(data + direct, vnmo="auto") - direct, wanted)


@job(170, 280, 320)
def late_start(samples: int) -> float:
    data, wanted = (one[:, samples:] for one in raw_gather())
    return db(demultiple(data, vnmo=VELOCITY[samples:], t0=samples * DT), wanted)


@job(2, 3)
def few_traces(fold: int) -> float:
    wanted = raw_gather(factor=0.9)[1][::12][:fold]
    return min(db(demultiple(wanted, offset=X[::12][:fold], refine=0), wanted), 35)


@job("good", "noise", "the data", "the primaries", "some primaries", "half dead")
def guided(kind: str) -> float:
    """A good guide is late, has another wavelet, and holds multiples as fast as the primaries."""
    data, wanted = raw_gather()
    if kind == "good":
        for time, size in (1.48, 0.5), (1.75, -0.4):
            data = data + size * hyperbola(X, time, np.interp(time, T, VELOCITY))
    guides = {
        "good": np.roll(np.gradient(data - wanted, axis=1), 2, axis=1) * (1 + T / 1.2),
        "noise": noise(*data.shape),
        "some primaries": data - 0.7 * wanted,
        "half dead": (data - wanted) * (X[:, None] < 1550),
    }
    return db(demultiple(data, guide=guides.get(kind, data if "data" in kind else wanted)), wanted)


@job(0.02)
def above_the_guides_first_event(cut: float) -> float:
    x, (data, wanted) = X[:20], raw_gather(X[:20])
    given: dict[str, Any] = {"parab": True, "x0": x[-1], "pcut": cut, "protect": False}
    signal = rsfradon.radonsparse(data, DT, offset=x, guide=data - wanted, result="signal", **given)
    return min(db(signal[:, :260], data[:, :260]), 35)


@job(1.5, 10)
def mode_beyond_the_axis(size: float) -> float:
    x, hertz = 10 + 2.0 * np.arange(24), np.fft.rfftfreq(1000, 0.001)
    true, source = 150 + 120 * np.exp(-hertz / 20), hertz**2 * np.exp(-((hertz / 25) ** 2))
    slow, fast = (
        np.fft.irfft(source * np.exp(-2j * np.pi * hertz * (0.1 + x[:, None] / v)))
        for v in (true, 450)
    )
    data = slow + size * fast + 0.002 * slow.max() * noise(24, 1000)
    image = rsfradon.steer(data, 0.001, offset=x, nv=76, v0=100, dv=4, fmax=90, result="spectrum")
    return db(100.0 + 4 * image.argmax(axis=0)[[15, 25, 35]], true[[15, 25, 35]])


@job(0.04)
def primaries_under_a_tapered_mute(seconds: float) -> float:
    trial = processed_gathers.tapered_mute(
        earth.make("deep", 0), seconds, np.random.default_rng(0)
    )[0]
    return float(processed_gathers.measured(rsfradon.radonsparse, trial)[1])


@job(1)
def bursts_on_a_few_traces(seed: int) -> float:
    one = earth.make("swell", seed)
    given: dict[str, Any] = earth.P_AXIS | {"parab": True, "x0": earth.FAR, "pcut": earth.PCUT}
    signal = rsfradon.radonsparse(one.data, DT, offset=one.offsets, result="signal", **given)
    return float(earth.score(signal, one))


@job(2, 4)
def apex_off_zero(traces: int) -> float:
    with tempfile.TemporaryDirectory() as path:
        return float(primaries.apex_one_trace_off(Folder(path), 12.5 * traces, "parabolic")[0])


@job("radonaa", "steer")
def primaries_in_noise(method: str) -> float:
    wanted = raw_gather()[1]
    data = wanted + wanted.std() * noise(*wanted.shape)
    signal = getattr(rsfradon, method)(data, DT, offset=X, vnmo=VELOCITY, result="signal")
    return min(db(signal, data), 35)
