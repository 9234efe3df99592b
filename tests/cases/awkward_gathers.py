"""Jobs on gathers with dead traces, gaps, swell or steep events.

Each job returns its score in dB and the least score that is right.
"""

from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

from cases.folder import JOB, Figures, Folder, line
from rsfradon_synthetic.gathers import ricker
from rsfradon_synthetic.hyperbolas import DT, X, db, hyperbola, raw_gather


def dead_trace_with_a_wild_offset(folder: Folder) -> Figures:
    (data, wanted), is_live = raw_gather(), np.arange(len(X)) != 5
    words = dict(offset=np.where(is_live, X, 60000), trid=np.where(is_live, 1, 2))
    return db(folder.run(JOB, data * is_live[:, None], **words)[is_live], wanted[is_live]), 26


def dead_far_traces(folder: Folder) -> Figures:
    x, t = 25.0 * np.arange(64), DT * np.arange(256)
    u, is_live = (x[:, None] / 675) ** 2, x[:, None] < 700
    wanted: Any = sum(
        a * ricker(t - tau + 0 * u, 40) for tau, a in ((0.2, 1), (0.45, -1), (0.7, 1))
    )
    wanted = (wanted + 0.01 * np.random.default_rng(0).standard_normal(wanted.shape)) * is_live
    data = wanted + ricker(t - 0.36 - 0.2 * u - 0.1 * u**2, 40) * is_live
    return db(
        folder.run("sfradonsparse parab=y pcut=auto result=signal", data, offset=x), wanted
    ), 24


def steep_shallow_multiple(folder: Folder) -> Figures:
    x = 10.0 * np.arange(200)
    wanted = hyperbola(0 * x, 0.73, 1, 400) + np.random.default_rng(0).normal(0, 0.01, (200, 400))
    data = wanted + hyperbola(x, 0.42, 1700, 400) + hyperbola(x, 1.06, 2200, 400)
    return db(
        folder.run("sfradonsparse parab=y pcut=auto result=signal", data, offset=x), wanted
    ), 26


def ground_roll_with_no_axis(folder: Folder, words: str = "") -> Figures:
    """A split spread, whose ground roll is 15% faster on one side."""
    x = np.rint(np.arange(-790, 800, 20) + np.random.default_rng(1).uniform(-7, 7, 80))
    hertz, path = np.fft.rfftfreq(1200, DT), abs(x)[:, None] / np.where(x > 0, 1, 1.15)[:, None]
    delay = path / (350 + 350 * np.exp(-hertz / 10)) + 0.05
    roll = (hertz / 11) ** 2 * np.exp(-((hertz / 11) ** 2) - 2j * np.pi * hertz * delay)
    roll = np.fft.irfft(roll)[:, :600] / np.sqrt(1 + path / 100)
    wanted: Any = sum(hyperbola(x, t, 2000 + 600 * t, peak=30) for t in np.arange(0.3, 2.2, 0.17))
    job = f"sfradonsparse vcut=1300 result=signal {words}"
    return db(folder.run(job, wanted + 20 * roll / abs(roll).max(), offset=x), wanted), 3.5


def short_shot_with_gaps(folder: Folder, words: str = "") -> Figures:
    x = 10.0 * np.arange(-120, 121)
    events = (0.2, 1250, 1), (0.27, 1300, -0.7), (0.46, 1600, 0.8), (0.6, 1700, 0.5)
    wanted: Any = sum(a * hyperbola(x, t, v, 256, 20) for t, v, a in events)
    wanted /= np.hypot(1, x[:, None] / 300)
    wanted += 1e-4 * np.random.default_rng(0).standard_normal(wanted.shape)
    is_gap = np.random.default_rng(1).random(len(x)) < 0.35
    fit = folder.run(f"sfradonsparse result=fit {words}", wanted * ~is_gap[:, None], offset=x)
    return db(fit[is_gap], wanted[is_gap]), 20


def swell_below_the_band(folder: Folder, level: float = 3) -> Figures:
    """Noise under 3 Hz on every trace. The score is of what lies above 8 Hz."""
    low, high = (butter(6, *one, fs=1 / DT, output="sos") for one in ((3, "low"), (8, "high")))
    swell = sosfiltfilt(low, np.random.default_rng(0).standard_normal((len(X), 3000)))[:, 1200:1800]
    data, wanted = raw_gather()
    signal = folder.run(JOB, data + level * swell / swell.std())
    return db(*(sosfiltfilt(high, one)[:, 50:550] for one in (signal, wanted))), 24


def neighbours_of_another_gain(folder: Folder, gain: float = 30) -> Figures:
    offsets = [100 + 200.0 * np.arange(10) + 50 * (i % 4) for i in range(5)]
    parts = [
        (x, *(gain ** (i != 2) * one for one in raw_gather(x, seed=i)))
        for i, x in enumerate(offsets)
    ]
    data, wanted, words = line(parts)
    return db(folder.run(f"{JOB} neighbours=2", data, **words)[20:30], wanted[20:30]), 24


JOBS = [
    dead_trace_with_a_wild_offset,
    dead_far_traces,
    steep_shallow_multiple,
    ground_roll_with_no_axis,
    short_shot_with_gaps,
    swell_below_the_band,
    neighbours_of_another_gain,
]
