"""Jobs in which a demultiple could remove primaries, or make something up.

Each job returns its score in dB and the least score that is right.
"""

from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

import rsfradon
from cases.folder import JOB, Figures, Folder, or_refused, rows
from rsfradon_synthetic.gathers import ricker
from rsfradon_synthetic.hyperbolas import DT, X, db, hyperbola, raw_gather

T, LAND = DT * np.arange(750), "sfradonsparse vnmo=2200,4300 tnmo=0,3 result=signal"


def banded(arrivals: Any, sizes: Any, corners: Any, nt: int = 750) -> Any:
    """Events whose spectrum is a trapezium with these corners."""
    hertz = np.fft.rfftfreq(4 * nt, DT)
    shifts = (np.exp(-2j * np.pi * np.outer(t, hertz)) for t in arrivals)
    spectra = sum(np.reshape(a, (-1, 1)) * one for a, one in zip(sizes, shifts, strict=True))
    return np.fft.irfft(spectra * np.interp(hertz, corners, [0, 1, 1, 0], 0, 0))[:, :nt]


def faint(data: Any, share: float = 0.003) -> Any:
    return data + share * abs(data).max() * np.random.default_rng(9).standard_normal(data.shape)


def land(x: Any, times: Any, slower: float = 1.0, statics: float = 0.0, seed: int = 0) -> Any:
    rng = np.random.default_rng(seed)
    late = statics * rng.standard_normal((len(x), 1))
    arrivals = (np.hypot(t, x[:, None] / (slower * (2200 + 700 * t))) for t in times)
    return sum(rng.normal() * ricker(T - late - one, 28) for one in arrivals)


def statics_on_land(folder: Folder, statics: float = 0.008, seed: int = 0) -> Figures:
    x = np.linspace(50, 3000, 60)
    data = faint(land(x, np.linspace(0.2, 2.8, 50), statics=statics, seed=seed))
    return db(folder.run(LAND, data, offset=x), data), 22


def two_traces(folder: Folder, x: Any = (700, 1500)) -> Figures:
    data = faint(land(np.array(x), np.linspace(0.3, 2.8, 20), statics=0.002), 0.02)
    return db(folder.run(LAND, data, offset=x), data), 30


def no_picks_on_land(folder: Folder) -> Figures:
    """There is no sea floor to start from."""
    x = np.linspace(50, 3000, 60)
    data = faint(land(x, np.linspace(0.2, 2.8, 50), statics=0.004))
    figure = db(folder.run("sfradonsparse vnmo=auto result=signal", data, offset=x), data)
    return or_refused(folder, figure * ("sea floor" in folder.said), "sea floor"), 22


def no_picks_and_low_frequencies(folder: Folder, lowest: float = 2) -> Figures:
    """The figure is minus the worst error of the velocities, in percent."""
    x, t0 = 200 + 50.0 * np.arange(60), np.arange(0.6, 4.9, 0.22)
    v = np.interp(t0, [0.6, 2, 3.5, 5], [1500, 2000, 2400, 2550])
    data = banded(np.hypot(t0[:, None], x / v[:, None]), t0**0, [lowest, 6, 40, 55], 1250)
    found = rsfradon.demultiple(faint(data, 0.01), DT, x, "auto").velocity
    assert found is not None
    return -100 * abs(np.interp(t0, DT * np.arange(1250), found) / v - 1)[:-3].max(), -4


def no_false_low_frequencies(folder: Folder, loudness: float = 6) -> Figures:
    """Guided waves are loud at wide angles. The figure is the near traces' fall under 8 Hz."""
    x, band, rng = 25.0 * np.arange(1, 117), [10, 15, 45, 60], np.random.default_rng(3)
    t0, law = np.r_[0.1, np.sort(rng.uniform(0.2, 2.9, 50))], ([0.1, 1, 3], [1500, 1900, 2700])
    data = banded([np.hypot(t, x / np.interp(t, *law)) for t in t0], rng.standard_normal(51), band)
    waves = [0.05 * (k + 1) + x / (1750 - 21 * k) for k in range(8)]
    data = faint(data + banded(waves, [loudness * (-1) ** k * x / x[-1] for k in range(8)], band))
    signal = folder.run(JOB, data, {"v.txt": rows(*law)}, offset=x)
    low = butter(4, [1, 8], "band", fs=1 / DT, output="sos")
    before, after = (np.sum(sosfiltfilt(low, one)[:23, 150:450] ** 2) for one in (data, signal))
    return 10 * np.log10(before / (after or np.inf)), -2


def quiet_top_on_land(folder: Folder) -> Figures:
    """The first strong reflection is no sea floor, and interbed multiples follow it closely."""
    x = np.linspace(50, 3000, 60)
    wanted = faint(land(x, np.linspace(1.3, 2.8, 25)) + 3 * hyperbola(x, 1.2, 3040, 750))
    data = wanted + land(x, np.linspace(1.42, 2.3, 12), 0.85, seed=1)
    return db(folder.run(LAND, data, offset=x), wanted), 22


def recording_starts_below_the_sea_floor(folder: Folder, start: int = 220) -> Figures:
    data, wanted = (one[:, start:] for one in raw_gather())
    folder.nt = data.shape[1]
    folder.write("in.su", data, offset=X)
    words = np.fromfile(folder.path / "in.su", "<i2").reshape(len(X), -1)
    words[:, 54] = 4 * start
    words.tofile(folder.path / "in.su")
    folder.shell(f"{JOB} --input=in.su --output=out.su")
    return (0 if folder.status else db(folder.read()["data"], wanted)), 20


def apex_one_trace_off(folder: Folder, shift: float = 12.5, curve: Any = None) -> Figures:
    """A split spread, with three traces to fill in."""
    x, t0, gone = 12.5 * (np.arange(64) - 20), np.linspace(0.12, 0.75, 8), [10, 30, 50]
    arrivals = [np.hypot(t, (x + shift) / (1000 + 500 * t)) for t in t0]
    data = banded(arrivals, (-1) ** np.arange(8) / t0, [5, 12, 30, 45], 200)
    is_live = ~np.isin(np.arange(64), gone)[:, None]
    return db(rsfradon.interpolate(data * is_live, DT, x, curve=curve)[gone], data[gone]), 15


JOBS = [
    statics_on_land,
    two_traces,
    no_picks_on_land,
    no_picks_and_low_frequencies,
    no_false_low_frequencies,
    quiet_top_on_land,
    recording_starts_below_the_sea_floor,
    apex_one_trace_off,
]
