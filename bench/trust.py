"""Small jobs in which a run does harm, or hides it, each with its right outcome.

    python bench/trust.py [harm | slips | review | library ...]

prints a figure beside the least that is right, as jobs.py does. Where a refusal is as good as a
result, one that names the cause scores 99.
"""

import csv
import sys
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

import rsfradon
from gathers import ricker
from jobs import (
    DT,
    JOB,
    SPEEDS,
    TIMES,
    Figures,
    Folder,
    X,
    db,
    gather,
    hyperbola,
    line,
    rows,
    shortfalls,
)

T, LAND = DT * np.arange(750), "sfradonsparse vnmo=2200,4300 tnmo=0,3 result=signal"


def or_refused(f: Folder, figure: float, *causes: str) -> Any:
    return 99 if f.status == 1 and any(one in f.said.lower() for one in causes) else figure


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


# Primaries stay, and nothing is made up.


def statics_on_land(f: Folder, statics: float = 0.008, seed: int = 0) -> Figures:
    x = np.linspace(50, 3000, 60)
    data = faint(land(x, np.linspace(0.2, 2.8, 50), statics=statics, seed=seed))
    return db(f.run(LAND, data, offset=x), data), 22


def two_traces(f: Folder, x: Any = (700, 1500)) -> Figures:
    data = faint(land(np.array(x), np.linspace(0.3, 2.8, 20), statics=0.002), 0.02)
    return db(f.run(LAND, data, offset=x), data), 30


def no_picks_on_land(f: Folder) -> Figures:
    """There is no sea floor to start from."""
    x = np.linspace(50, 3000, 60)
    data = faint(land(x, np.linspace(0.2, 2.8, 50), statics=0.004))
    figure = db(f.run("sfradonsparse vnmo=auto result=signal", data, offset=x), data)
    return or_refused(f, figure * ("sea floor" in f.said), "sea floor"), 22


def no_picks_and_low_frequencies(f: Folder, lowest: float = 2) -> Figures:
    """The figure is minus the worst error of the velocities, in percent."""
    x, t0 = 200 + 50.0 * np.arange(60), np.arange(0.6, 4.9, 0.22)
    v = np.interp(t0, [0.6, 2, 3.5, 5], [1500, 2000, 2400, 2550])
    data = banded(np.hypot(t0[:, None], x / v[:, None]), t0**0, [lowest, 6, 40, 55], 1250)
    found = rsfradon.demultiple(faint(data, 0.01), DT, x, "auto").velocity
    assert found is not None
    return -100 * abs(np.interp(t0, DT * np.arange(1250), found) / v - 1)[:-3].max(), -4


def no_false_low_frequencies(f: Folder, loudness: float = 6) -> Figures:
    """Guided waves are loud at wide angles. The figure is the near traces' fall under 8 Hz."""
    x, band, rng = 25.0 * np.arange(1, 117), [10, 15, 45, 60], np.random.default_rng(3)
    t0, law = np.r_[0.1, np.sort(rng.uniform(0.2, 2.9, 50))], ([0.1, 1, 3], [1500, 1900, 2700])
    data = banded([np.hypot(t, x / np.interp(t, *law)) for t in t0], rng.standard_normal(51), band)
    waves = [0.05 * (k + 1) + x / (1750 - 21 * k) for k in range(8)]
    data = faint(data + banded(waves, [loudness * (-1) ** k * x / x[-1] for k in range(8)], band))
    signal = f.run(JOB, data, {"v.txt": rows(*law)}, offset=x)
    low = butter(4, [1, 8], "band", fs=1 / DT, output="sos")
    before, after = (np.sum(sosfiltfilt(low, one)[:23, 150:450] ** 2) for one in (data, signal))
    return 10 * np.log10(before / (after or np.inf)), -2


def quiet_top_on_land(f: Folder) -> Figures:
    """The first strong reflection is no sea floor, and interbed multiples follow it closely."""
    x = np.linspace(50, 3000, 60)
    wanted = faint(land(x, np.linspace(1.3, 2.8, 25)) + 3 * hyperbola(x, 1.2, 3040, 750))
    data = wanted + land(x, np.linspace(1.42, 2.3, 12), 0.85, seed=1)
    return db(f.run(LAND, data, offset=x), wanted), 22


def recording_starts_below_the_sea_floor(f: Folder, start: int = 220) -> Figures:
    data, wanted = (one[:, start:] for one in gather())
    f.nt = data.shape[1]
    f.write("in.su", data, offset=X)
    words = np.fromfile(f.path / "in.su", "<i2").reshape(len(X), -1)
    words[:, 54] = 4 * start
    words.tofile(f.path / "in.su")
    f.shell(f"{JOB} --input=in.su --output=out.su")
    return (0 if f.status else db(f.read()["data"], wanted)), 20


def apex_one_trace_off(f: Folder, shift: float = 12.5, curve: Any = None) -> Figures:
    """A split spread, with three traces to fill in."""
    x, t0, gone = 12.5 * (np.arange(64) - 20), np.linspace(0.12, 0.75, 8), [10, 30, 50]
    arrivals = [np.hypot(t, (x + shift) / (1000 + 500 * t)) for t in t0]
    data = banded(arrivals, (-1) ** np.arange(8) / t0, [5, 12, 30, 45], 200)
    is_live = ~np.isin(np.arange(64), gone)[:, None]
    return db(rsfradon.interpolate(data * is_live, DT, x, curve=curve)[gone], data[gone]), 15


HARM = [
    statics_on_land,
    two_traces,
    no_picks_on_land,
    no_picks_and_low_frequencies,
    no_false_low_frequencies,
    quiet_top_on_land,
    recording_starts_below_the_sea_floor,
    apex_one_trace_off,
]


# A slip of the user's is read as meant, or refused.


def with_table(
    f: Folder, text: str, *causes: str, job: str = JOB, name: str = "v.txt", **words: Any
) -> Figures:
    data, wanted = gather()
    return or_refused(f, db(f.run(job, data, {name: text}, **words), wanted), *causes), 26


def untitled_feet(f: Folder) -> Figures:
    return with_table(f, rows(TIMES, SPEEDS / 0.3048), "feet", "ft", "unit")


def offsets_in_feet(f: Folder) -> Figures:
    text = "time velocity(m/s)\n" + rows(TIMES, SPEEDS)
    return with_table(f, text, "feet", "ft", "unit", offset=X / 0.3048)


def last_pick_cut_short(f: Folder) -> Figures:
    return with_table(f, "0 1500\n0.6 1500\n2.2 2300\n2.38 239", "239")


def pick_clicked_twice(f: Folder) -> Figures:
    return with_table(f, "0 1500\n0.6 1500\n0.6 1500\n3.0 2700\n")


def cards_with_a_constant_second_number(f: Folder) -> Figures:
    picks = "0 {0} 600 {0} 3000 {1}\n".format
    text = f"HANDVEL 10 300\n{picks(1200, 2000)}HANDVEL 20 300\n{picks(1500, 2700)}"
    return with_table(f, text, job=f"{JOB} refine=0", cdp=20)


def picks_by_keyword(f: Folder) -> Figures:
    picks = "".join(f"  TIME= {1e3 * t} VEL= {v}\n" for t, v in zip(TIMES, SPEEDS, strict=True))
    return with_table(f, "PKEYNAME=CDP\nSKEYNAME=TIME\nZKEYNAME=VEL\n CDP= 1.0\n" + picks)


def sea_floor_by_depth(f: Folder) -> Figures:
    job = f"{JOB} seafloor=s.txt"
    return with_table(f, "cdp depth_m\n1 900\n2 900\n", "depth", job=job, name="s.txt")


def sea_floor_with_a_null(f: Folder) -> Figures:
    job = f"{JOB} seafloor=s.txt"
    return with_table(f, "cdp time\n1 0.6\n2 0.6\n3 9999\n", "9999", job=job, name="s.txt")


def water_depth_in_a_header(f: Folder) -> Figures:
    """450 m, as swdep holds it under scalel. This must work."""
    data, wanted = gather()
    f.write("in.su", data, offset=X)
    words = np.fromfile(f.path / "in.su", "<i4").reshape(len(X), -1)
    words[:, 15], words.view("<i2")[:, 34] = 4500, -10
    words.tofile(f.path / "in.su")
    f.shell(f"{JOB} seafloor=swdep --input=in.su --output=out.su")
    return (0 if f.status else db(f.read()["data"], wanted)), 26


def output_over_the_parameters(f: Folder) -> Figures:
    f.run("sfsteer par=p.txt result=signal vout=p.txt", gather()[0], {"p.txt": "vnmo=v.txt\n"})
    return 99 * ((f.path / "p.txt").read_text() == "vnmo=v.txt\n"), 99


def noise_named_like_a_scratch_file(f: Folder) -> Figures:
    data, wanted = gather()
    figure = db(f.run(f"{JOB} noise=out.su.partial", data), wanted)
    return or_refused(f, figure * (f.path / "out.su.partial").exists(), "partial"), 26


def own_velocities_by_bytes(f: Folder) -> Figures:
    data, wanted, words = line([(X, *gather(factor=factor)) for factor in (1, 1.02)])
    words |= {"iline": words.pop("cdp"), "xline": 7}
    job = "sfradonsparse result=signal key=189:i4,193:i4"
    f.run(f"{job} vnmo=auto vout=u.txt", data, **words)
    return db(f.run(f"{job} vnmo=u.txt refine=0", data, **words), wanted), 26


SLIPS = [
    untitled_feet,
    offsets_in_feet,
    last_pick_cut_short,
    pick_clicked_twice,
    cards_with_a_constant_second_number,
    picks_by_keyword,
    sea_floor_by_depth,
    sea_floor_with_a_null,
    water_depth_in_a_header,
    output_over_the_parameters,
    noise_named_like_a_scratch_file,
    own_velocities_by_bytes,
]


# A line can be signed off.


def stacks(f: Folder) -> Figures:
    data, _, words = line([(X, *gather(seed=i)) for i in range(3)], [11, 12, 13])
    f.run(f"{JOB} stack=stack.su", data, **words)
    traces = f.read("stack.su")
    if list(traces["cdp"]) != [11] * 3 + [12] * 3 + [13] * 3:
        return 0, 40
    before, after, removed = traces["data"][3:6]
    return db(after + removed, before) * (abs(after[round(1.35 / DT)] - 0.5) < 0.08), 40


def worst_gathers_are_named(f: Folder, bad: Any = (23, 24, 51), factor: float = 0.9) -> Figures:
    """Under a fixed cut and fixed picks, a few gathers are too slow, and lose their primaries."""
    parts = [(X, *gather(factor=factor if i in bad else 1, seed=i)) for i in range(1, 65)]
    data, _, words = line(parts)
    f.run(f"{JOB} refine=0 pcut=0.02 x0=2000 report=report.csv", data, **words)
    if f.status or not (f.path / "report.csv").exists():
        return 0, len(bad) + 1
    table = list(csv.DictReader((f.path / "report.csv").read_text().splitlines()))
    worst = sorted(table, key=lambda row: -float(row["leakage"]))[: len(bad)]
    is_told = any(str(cdp) in f.said for cdp in bad)
    return len({int(row["cdp"]) for row in worst} & set(bad)) + is_told, len(bad) + 1


def picks_that_can_be_edited(f: Folder) -> Figures:
    """The figure is the score of the second run, if there are at most 20 picks to a gather."""
    data, wanted, words = line([(X, *gather(seed=i)) for i in range(4)])
    f.run("sfradonsparse vnmo=auto vout=u.txt result=signal", data, **words)
    is_few = len((f.path / "u.txt").read_text().splitlines()) <= 81
    return is_few * db(f.run(f"{JOB} vnmo=u.txt refine=0", data, **words), wanted), 26


REVIEW = [stacks, worst_gathers_are_named, picks_that_can_be_edited]


# The library takes a file to a file.


def refused_or(call: Any, wanted: Any, *causes: str) -> Any:
    try:
        return db(call(), wanted)
    except rsfradon.RadonError as error:
        return 99 * any(one in str(error) for one in causes)
    except (TypeError, AttributeError):
        return 0


def file_to_file(f: Folder) -> Figures:
    """The picks vary by cdp, and only those of cdps 41 and 42 fit."""
    data, wanted, words = line([(X, *gather())] * 2, [41, 42])
    f.write("in.su", data, **words)
    factors = (1, 0.7), (41, 1), (50, 1)
    text = "".join(rows(cdp, TIMES, factor * SPEEDS) for cdp, factor in factors)
    (f.path / "v.txt").write_text("cdp time velocity\n" + text)

    def call() -> Any:
        gathers = rsfradon.read_gathers(f.path / "in.su")
        result = rsfradon.demultiple(gathers, velocity=f.path / "v.txt")
        rsfradon.write_gathers(f.path / "out.su", result.signal)
        return f.read()["data"] * np.array_equal(f.read()["cdp"], words["cdp"])

    return refused_or(call, wanted), 26


def three_velocities_without_times(f: Folder) -> Figures:
    data, wanted = gather()

    def call() -> Any:
        return rsfradon.demultiple(data, DT, X, list(SPEEDS), refine=0).signal

    return refused_or(call, wanted, "velocity"), 26


def interval_in_milliseconds(f: Folder) -> Figures:
    data, wanted = gather()
    return refused_or(lambda: rsfradon.demultiple(data, 4, X, "auto").signal, wanted, "dt"), 26


def round_trip_at_the_defaults(f: Folder) -> Figures:
    data = gather()[0]
    return db(rsfradon.transform(data, DT, X).inverse(), data), 25


LIBRARY = [
    file_to_file,
    three_velocities_without_times,
    interval_in_milliseconds,
    round_trip_at_the_defaults,
]
GROUPS: dict[str, list[Any]] = {"harm": HARM, "slips": SLIPS, "review": REVIEW, "library": LIBRARY}

if __name__ == "__main__":
    sys.exit(1 if shortfalls([c for name in sys.argv[1:] or GROUPS for c in GROUPS[name]]) else 0)
