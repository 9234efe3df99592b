"""Ordinary things done to a gather before it reaches us, each over a range of severities.

Each step gives a gather of earth.py twice: as a user would bring it, and as an expert would mend it
by hand. A program passes if it does nearly as well on the first as on the second.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import butter, sosfiltfilt

import rsfradon
from cases.bad_inputs import Method
from rsfradon_synthetic import earth

Filter = Callable[[np.ndarray], np.ndarray]
METHODS: dict[str, Method] = {
    "sfradonaa": lambda *a, **k: rsfradon.radonaa(*a, aa=False, robust=True, **k),
    "sfsteer": rsfradon.steer,
    "sfradonsparse": rsfradon.radonsparse,
}
USUAL = dict(parab=True, x0=earth.FAR, pcut=earth.PCUT, result="signal", **earth.P_AXIS)
T = np.arange(earth.NT) * earth.DT
# The score may fall by SLACK; so may kept, unless it stays above ENOUGH.
SLACK, ENOUGH = 3.0, 30.0


class Trial(NamedTuple):
    """The output is divided by `gain`, and scored where `gather.wanted` is not muted."""

    gather: earth.Gather
    gain: np.ndarray | float = 1.0
    parameters: dict | None = None


def treated(gather: earth.Gather, change: Filter) -> earth.Gather:
    return gather._replace(data=change(gather.data), wanted=change(gather.wanted))


def filtered(kind: str, hertz: Any) -> Filter:
    sections = butter(5, hertz, kind, fs=1 / earth.DT, output="sos")
    return lambda traces: sosfiltfilt(sections, traces)


def dust_in_the_mute(
    g: earth.Gather, level: float, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    dust = level * rng.standard_normal(g.data.shape)
    return Trial(g._replace(data=g.data + dust)), Trial(g)


def band_pass_after_the_mute(
    g: earth.Gather, band: tuple[float, float], rng: np.random.Generator
) -> tuple[Trial, Trial]:
    passed = treated(g, filtered("band", band))
    muted = treated(passed, lambda traces: traces * (g.data != 0))
    return Trial(muted._replace(data=passed.data)), Trial(muted)


def tapered_mute(g: earth.Gather, seconds: float, rng: np.random.Generator) -> tuple[Trial, Trial]:
    gain = np.clip(np.cumsum(g.data != 0, axis=1) * earth.DT / seconds, 0, 1)
    tapered = treated(g, lambda traces: traces * gain)
    return Trial(tapered), Trial(g)


def no_gain(g: earth.Gather, power: float, rng: np.random.Generator) -> tuple[Trial, Trial]:
    gain = (T + 0.05) ** -power
    return Trial(g._replace(data=g.data * gain), gain), Trial(g)


def decay_with_offset(
    g: earth.Gather, power: float, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    gain = (g.offsets[:, None] / 200.0) ** -power
    return Trial(g._replace(data=g.data * gain), gain), Trial(g)


def low_cut_in_faint_noise(
    g: earth.Gather, hertz: Any, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    cut = treated(g, lambda traces: filtered("high", hertz)(traces) * (g.data != 0))
    noise = 0.01 * cut.data.std() * rng.standard_normal(g.data.shape) * (g.data != 0)
    return Trial(treated(cut, lambda traces: traces + noise)), Trial(cut)


def spike(g: earth.Gather, size: float, rng: np.random.Generator) -> tuple[Trial, Trial]:
    trace, data = rng.integers(5, 55), g.data.copy()
    data[trace, rng.integers(550, 900)] += size
    g = g._replace(scored=np.arange(len(data)) != trace)
    return Trial(g._replace(data=data)), Trial(g)


def swell_at_lower_fold(
    g: earth.Gather, step: int, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    g = earth.Gather._make([*(one[::step] for one in g[:-1]), g.velocity])
    scored = ~np.isin(np.arange(len(g.data)), rng.choice(len(g.data), 3, replace=False))
    bursts = filtered("band", (2, 15))(rng.standard_normal(g.data.shape))
    bursts *= (
        30 / bursts.std() * np.exp(-(((T - rng.uniform(2, 3.5, (len(scored), 1))) / 0.3) ** 2))
    )
    g = g._replace(scored=scored)
    noisy = g._replace(data=g.data + bursts * ~scored[:, None] * (g.data != 0))
    return Trial(noisy), Trial(g, parameters={"weight": scored * 1.0})


def over_corrected(
    g: earth.Gather, moveout: float, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    """The primaries curve upwards, past the end of the user's axis."""
    lag = moveout * (g.offsets[:, None] / earth.FAR) ** 2
    live = earth.sampled((g.data != 0) * 1.0, T + lag) > 0.5
    g = treated(g, lambda traces: earth.sampled(traces, T + lag) * live)
    cut = {"pcut": 0.02}
    return Trial(g, parameters=cut), Trial(g, parameters=cut | {"p0": -0.3, "np": 221})


def auto_cut_with_strong_multiples(
    g: earth.Gather, factor: float, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    g = g._replace(data=g.wanted + factor * (g.data - g.wanted))
    return Trial(g, parameters={"pcut": "auto"}), Trial(g)


def auto_cut_with_polarity_reversal(
    g: earth.Gather, offset: float, rng: np.random.Generator
) -> tuple[Trial, Trial]:
    wanted = g.wanted * (1 - (g.offsets[:, None] / offset) ** 2)
    g = g._replace(data=g.data - g.wanted + wanted, wanted=wanted)
    return Trial(g, parameters={"pcut": "auto"}), Trial(g)


SWEEPS: dict[Any, Any] = {
    dust_in_the_mute: (1e-12, 1e-6, 1e-3),
    band_pass_after_the_mute: ((3, 90), (8, 50)),
    tapered_mute: (0.04, 0.2),
    no_gain: (1, 2, 3),
    decay_with_offset: (0.5, 1, 2),
    low_cut_in_faint_noise: (10, 20),
    spike: (1e4, 1e9),
    swell_at_lower_fold: (2, 3),
    over_corrected: (0.08, 0.12),
    auto_cut_with_strong_multiples: (2, 5),
    auto_cut_with_polarity_reversal: (1500, 2500),
}


def measured(method: Method, trial: Trial) -> tuple[float, float]:
    g, given = trial.gather, USUAL | (trial.parameters or {})
    signal = method(g.data, earth.DT, offset=g.offsets, **given) / trial.gain * (g.wanted != 0)
    return earth.score(signal, g), earth.kept(signal, g)


def shortfalls(sweeps: dict[Any, Any], seed: int = 0) -> list[str]:
    short, gather = list[str](), earth.make("deep", seed)
    for sweep, steps in sweeps.items():
        for step in steps:
            trials, cells = sweep(gather, step, np.random.default_rng(seed)), []
            for name, method in METHODS.items():
                (score, kept), mended = (measured(method, trial) for trial in trials)
                holds = score > mended[0] - SLACK and kept > min(mended[1] - SLACK, ENOUGH)
                short += [] if holds else [f"{sweep.__name__}:{step}:{name}"]
                figures = f"{score:5.1f} {kept:3.0f} /{mended[0]:5.1f} {mended[1]:3.0f}"
                cells.append(figures + ("  " if holds else " !"))
            print(f"{sweep.__name__:32} {step!s:12}", *cells, sep=" | ", flush=True)
    return short
